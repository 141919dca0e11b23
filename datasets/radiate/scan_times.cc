#include "datasets/radiate/scan_times.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "absl/strings/str_format.h"
#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::radiate {
namespace {

// A queue shortens by about 16 ms a scan, so within this many scans it shows
// above the jitter of arrival.
constexpr int kScansToShowAQueue = 8;
constexpr double kJitterS = 0.04;
// The most by which a turn takes less than kTurnS.
constexpr double kWanderS = 0.002;

struct Arrival {
  // Into the scans.
  int index = 0;
  // Behind an antenna that has turned exactly since the first scan.
  double late_s = 0;
};

double NominalSeconds(const std::vector<IndexEntry>& scans, int from, int to) {
  return kTurnS * static_cast<double>(scans[to].number - scans[from].number);
}

// Leaves out the scans whose stamp goes back.
std::vector<Arrival> Arrivals(const std::vector<IndexEntry>& scans) {
  std::vector<Arrival> arrivals = {{}};
  for (int i = 1; i < scans.size(); ++i) {
    if (scans[i].stamp_ns <= scans[arrivals.back().index].stamp_ns) continue;
    arrivals.push_back({i, NsToSeconds(scans[i].stamp_ns - scans[0].stamp_ns) -
                               NominalSeconds(scans, 0, i)});
  }
  return arrivals;
}

bool IsOneATurn(const std::vector<Arrival>& arrivals) {
  std::vector<double> steps_s;
  for (int i = 1; i < arrivals.size(); ++i)
    steps_s.push_back(arrivals[i].late_s - arrivals[i - 1].late_s);
  return steps_s.empty() || std::abs(Median(steps_s)) < 0.1 * kTurnS;
}

// Those that waited in no queue: no later scan comes markedly less late.
std::vector<Arrival> Punctual(const std::vector<Arrival>& arrivals) {
  std::vector<Arrival> punctual;
  double least_late_s = std::numeric_limits<double>::infinity();
  for (int i = static_cast<int>(arrivals.size()) - 1; i >= 0; --i) {
    least_late_s = std::min(least_late_s + kWanderS, arrivals[i].late_s);
    if (i + kScansToShowAQueue < arrivals.size() &&
        arrivals[i].late_s < least_late_s + kJitterS &&
        std::abs(arrivals[i + kScansToShowAQueue].late_s - arrivals[i].late_s) <
            kJitterS) {
      punctual.push_back(arrivals[i]);
    }
  }
  std::ranges::reverse(punctual);
  if (!punctual.empty()) return punctual;
  return {std::ranges::min(arrivals, {}, &Arrival::late_s)};
}

// The lateness of every scan, had it not queued. What is never caught up is
// turns that went unrecorded, in the longest silence.
std::vector<double> Bridge(const std::vector<IndexEntry>& scans,
                           const std::vector<Arrival>& punctual) {
  std::vector<double> late_s(scans.size(), punctual.back().late_s);
  std::fill_n(late_s.begin(), punctual[0].index, punctual[0].late_s);
  const auto silence_ns = [&](int i) {
    return scans[i + 1].stamp_ns - scans[i].stamp_ns;
  };
  for (int p = 1; p < punctual.size(); ++p) {
    const Arrival& from = punctual[p - 1];
    const Arrival& to = punctual[p];
    const double rise_s = to.late_s - from.late_s;
    const double lost_s = kTurnS * std::max(0.0, std::round(rise_s / kTurnS));
    int before_loss = from.index;
    for (int i = from.index; i < to.index; ++i) {
      if (silence_ns(i) > silence_ns(before_loss)) before_loss = i;
    }
    for (int i = from.index; i < to.index; ++i) {
      late_s[i] =
          from.late_s + (i > before_loss ? lost_s : 0) +
          (rise_s - lost_s) * (i - from.index) / (to.index - from.index);
    }
  }
  return late_s;
}

}  // namespace

std::vector<std::string> SteadyStamps(std::vector<IndexEntry>& scans) {
  const std::vector<Arrival> arrivals = Arrivals(scans);
  std::vector<std::string> notes;
  if (arrivals.size() < scans.size()) {
    notes.push_back(absl::StrFormat("%d of the radar's stamps go back in time",
                                    scans.size() - arrivals.size()));
  }
  if (!IsOneATurn(arrivals)) {
    notes.emplace_back(
        "the scans do not come four a second, so their times of arrival are "
        "used as they are");
    return notes;
  }
  const std::vector<double> late_s = Bridge(scans, Punctual(arrivals));
  const int64_t start_ns = scans[0].stamp_ns;
  const int count = static_cast<int>(scans.size());
  int64_t largest_change_ns = 0;
  for (int i = 0; i < count; ++i) {
    // A median takes out the jitter, and keeps the step at a lost turn.
    const int reach = std::min({kScansToShowAQueue, i, count - 1 - i});
    const int64_t steady_ns =
        start_ns +
        SecondsToNs(NominalSeconds(scans, 0, i) +
                    Median<double>({late_s.begin() + i - reach,
                                    late_s.begin() + i + reach + 1}));
    largest_change_ns =
        std::max(largest_change_ns, std::abs(scans[i].stamp_ns - steady_ns));
    scans[i].stamp_ns = steady_ns;
  }
  if (NsToSeconds(largest_change_ns) > kJitterS) {
    notes.push_back(absl::StrFormat(
        "the radar's stamps are times of arrival: they were moved by up to "
        "%.2f s, onto the antenna's steady turn",
        NsToSeconds(largest_change_ns)));
  }
  return notes;
}

}  // namespace odobench::radiate
