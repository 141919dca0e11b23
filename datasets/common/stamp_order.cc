#include "datasets/common/stamp_order.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "datasets/common/streams.h"
#include "modules/api/status.h"
#include "modules/common/statistics.h"

namespace odobench {
namespace {

using Entry = StampOrder::Entry;
using google::protobuf::RepeatedPtrField;

constexpr int kLongestStrayRun = 3;
// How far to look for the other end of a stretch on a wrong clock.
constexpr int kLongestExcursion = 1000;
constexpr double kLatestNs = 4.6e18;

// Exact for neighbours, and never overflows.
double Between(const Entry& from, const Entry& to) {
  return static_cast<double>(__int128{to.stamp_ns} - from.stamp_ns);
}

struct Spacing {
  // The median of the steps forward, or zero.
  double period_ns = 0;
  double shortest_ns = 0;
  int num_gaps = 0;
  int num_descents = 0;
};

Spacing SpacingOf(const std::vector<Entry>& entries) {
  Spacing spacing;
  std::vector<double> steps_ns;
  for (size_t i = 1; i < entries.size(); ++i) {
    const double step_ns = Between(entries[i - 1], entries[i]);
    if (step_ns > 0) steps_ns.push_back(step_ns);
    spacing.num_descents += step_ns < 0;
  }
  if (steps_ns.empty()) return spacing;
  spacing.period_ns = LowerMedian(steps_ns);
  spacing.shortest_ns = std::ranges::min(steps_ns);
  for (const double step_ns : steps_ns)
    spacing.num_gaps += step_ns > 1.5 * spacing.period_ns;
  return spacing;
}

// A stuck clock leaves a gap on the side whose entries are stamped wrongly.
std::vector<Entry> WithoutRepeats(const std::vector<Entry>& entries,
                                  double period_ns) {
  std::vector<Entry> distinct;
  for (size_t first = 0, end = 0; first < entries.size(); first = end) {
    while (end < entries.size() &&
           entries[end].stamp_ns == entries[first].stamp_ns) {
      ++end;
    }
    const auto follows_on = [&](size_t i) {
      return i > 0 && i < entries.size() &&
             Between(entries[i - 1], entries[i]) < 1.5 * period_ns;
    };
    distinct.push_back(
        entries[follows_on(end) && !follows_on(first) ? end - 1 : first]);
  }
  return distinct;
}

// Takes entries one by one, and settles each that does not advance.
class Walk {
 public:
  Walk(std::vector<Entry> entries, double period_ns, StampOrder& order)
      : entries_(std::move(entries)),
        period_ns_(period_ns),
        order_(order),
        kept_(order.kept) {}

  // False as soon as there are more than `max_faults`.
  bool Run(int max_faults, bool has_no_copies) {
    while (next_ < entries_.size()) {
      Entry entry = entries_[next_];
      if (!Move(shift_ns_, entry)) return false;
      if (kept_.empty() || entry.stamp_ns > kept_.back().stamp_ns) {
        kept_.push_back(entry);
        ++next_;
      } else if (shift_ns_ == 0 && !(has_no_copies && StaysBehind()) &&
                 std::ranges::binary_search(kept_, entry.stamp_ns, {},
                                            &Entry::stamp_ns)) {
        ++order_.num_repeats;
        ++next_;
      } else if (!Settle(entry) ||
                 order_.num_strays + num_steps_ > max_faults) {
        return false;
      }
    }
    DropLoneEnds();
    if (num_steps_ > 1)
      absl::StrAppend(&order_.notes.back(), " (", num_steps_, " such steps)");
    return true;
  }

 private:
  static bool Move(double by_ns, Entry& entry) {
    if (by_ns == 0) return true;
    if (std::abs(by_ns) > kLatestNs ||
        std::abs(entry.stamp_ns + by_ns) > kLatestNs) {
      return false;
    }
    entry.stamp_ns += std::llround(by_ns);
    return true;
  }

  // Whether more entries than may be strays fail to pass the last one kept.
  bool StaysBehind() const {
    return next_ + kLongestStrayRun < entries_.size() &&
           std::ranges::all_of(
               std::span(entries_).subspan(next_, kLongestStrayRun + 1),
               [&](const Entry& entry) {
                 return entry.stamp_ns <= kept_.back().stamp_ns;
               });
  }

  // Whether the step to `to` makes up for the time that a descent lost, with
  // `count` entries between the two.
  bool MakesUp(const Entry& from, const Entry& to, double lost_ns,
               int count) const {
    const double gained_ns = Between(from, to) - period_ns_;
    if (count <= kLongestStrayRun) return gained_ns > lost_ns / 4;
    return lost_ns > 3 * period_ns_ &&
           std::abs(gained_ns - lost_ns) < period_ns_ / 2;
  }

  // Either the next few are early, or the last few were late, or neither: the
  // clock has stepped.
  bool Settle(const Entry& entry) {
    const double lost_ns = Between(entry, kept_.back()) + period_ns_;
    for (int count = 1; count <= kLongestExcursion; ++count) {
      const int64_t first = std::ssize(kept_) - count;
      const bool were_late =
          first > 0
              ? kept_[first - 1].stamp_ns < entry.stamp_ns &&
                    MakesUp(kept_[first - 1], kept_[first], lost_ns, count)
              : count == 1;
      const size_t after = next_ + count;
      const bool are_early =
          after < entries_.size()
              ? Between(kept_.back(), entries_[after]) + shift_ns_ > 0 &&
                    MakesUp(entries_[after - 1], entries_[after], lost_ns,
                            count)
              : count == 1 && !were_late;
      if (!are_early && !were_late) continue;
      if (count > kLongestStrayRun) {
        return are_early ? MoveStretch(&entries_[next_], count, lost_ns)
                         : MoveStretch(&kept_[first], count, -lost_ns);
      }
      order_.num_strays += count;
      if (are_early) {
        next_ = after;
      } else {
        kept_.resize(first);
      }
      return true;
    }
    NoteStep(lost_ns);
    shift_ns_ += lost_ns;
    return true;
  }

  bool MoveStretch(Entry* first, int count, double by_ns) {
    NoteStep(std::abs(by_ns));
    return std::all_of(first, first + count,
                       [&](Entry& entry) { return Move(by_ns, entry); });
  }

  void NoteStep(double lost_ns) {
    if (num_steps_++ > 0) return;
    order_.notes.push_back(absl::StrCat(
        "the clock steps back by ", std::round(lost_ns / 1e6) / 1e3,
        " s at stamp ", entries_[next_].index + 1,
        "; the recorded order is kept, and stamps are moved to follow on"));
  }

  // Such as a zero, from before the clock was set.
  void DropLoneEnds() {
    if (kept_.size() < 4) return;
    const Entry second = kept_[1];
    const Entry last_but_one = kept_[kept_.size() - 2];
    const double far_ns =
        std::max(1000 * period_ns_, Between(second, last_but_one));
    order_.num_strays += std::erase_if(kept_, [&](const Entry& entry) {
      return Between(entry, second) > far_ns ||
             Between(last_but_one, entry) > far_ns;
    });
  }

  std::vector<Entry> entries_;
  double period_ns_;
  StampOrder& order_;
  std::vector<Entry>& kept_;
  size_t next_ = 0;
  double shift_ns_ = 0;
  int num_steps_ = 0;
};

template <typename Stamped>
absl::StatusOr<StampOrder> Order(const std::string& source,
                                 RepeatedPtrField<Stamped>& list,
                                 RepeatedPtrField<std::string>& warnings) {
  std::vector<int64_t> stamps_ns;
  for (const Stamped& stamped : list) stamps_ns.push_back(stamped.stamp_ns());
  absl::StatusOr<StampOrder> order = Annotate(OrderStamps(stamps_ns), source);
  if (!order.ok()) {
    SortByStamp(list);
    return order;
  }
  RepeatedPtrField<Stamped> recorded;
  recorded.Swap(&list);
  for (const Entry& entry : order->kept) {
    Stamped& stamped = *list.Add() = std::move(recorded[entry.index]);
    stamped.set_stamp_ns(entry.stamp_ns);
  }
  for (const std::string& note : order->notes)
    warnings.Add(absl::StrCat(source, ": ", note));
  return order;
}

}  // namespace

absl::StatusOr<StampOrder> OrderStamps(std::span<const int64_t> stamps_ns,
                                       bool has_no_copies) {
  const int count = static_cast<int>(stamps_ns.size());
  std::vector<Entry> entries(count);
  for (int i = 0; i < count; ++i) entries[i] = {i, stamps_ns[i]};
  Spacing spacing = SpacingOf(entries);
  entries = WithoutRepeats(entries, spacing.period_ns);
  if (entries.size() == 1 && count > 2)
    return InvalidInput("all ", count, " stamps are the same");
  StampOrder order = {.num_repeats = count - static_cast<int>(entries.size())};
  const int num_descents = spacing.num_descents;
  if (num_descents > 0) {
    std::vector<Entry> sorted = entries;
    std::ranges::stable_sort(sorted, {}, &Entry::stamp_ns);
    const Spacing after = SpacingOf(sorted);
    if (after.num_gaps < num_descents &&
        after.shortest_ns > 0.6 * after.period_ns &&
        std::ranges::adjacent_find(sorted, {}, &Entry::stamp_ns) ==
            sorted.end()) {
      order.notes.emplace_back(
          "not in time order, but steady once sorted, so the stamps decide");
      entries = std::move(sorted);
      spacing = after;
    }
  }
  if (Walk(std::move(entries), spacing.period_ns, order)
          .Run(std::max(kLongestStrayRun, count / 10), has_no_copies)) {
    return order;
  }
  return InvalidInput(
      "the stamps go backwards ", num_descents, " times in ", count,
      ", too often to trust; they may be misprinted, or from several sensors");
}

absl::Status OrderFrames(const std::string& source, Stream& stream) {
  ASSIGN_OR_RETURN(
      const StampOrder order,
      Order(source, *stream.mutable_frames(), *stream.mutable_warnings()));
  CountSkipped(order.num_repeats, "the stamp repeats in " + source, stream);
  CountSkipped(order.num_strays,
               "the stamp is out of line with its neighbours in " + source,
               stream);
  return absl::OkStatus();
}

absl::Status OrderPoses(const std::string& source, Sequence& sequence) {
  ASSIGN_OR_RETURN(const StampOrder order,
                   Order(source, *sequence.mutable_truth()->mutable_poses(),
                         *sequence.mutable_warnings()));
  if (const int count = order.num_repeats + order.num_strays; count > 0) {
    sequence.add_warnings(absl::StrCat(
        source, ": ", count, count == 1 ? " pose" : " poses",
        " left out: the stamp repeats or is out of line with its neighbours"));
  }
  return absl::OkStatus();
}

}  // namespace odobench
