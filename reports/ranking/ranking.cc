#include "reports/ranking/ranking.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "reports/store/comparability.h"
#include "reports/store/run_id.h"
#include "reports/text/text.h"

namespace odobench::reports {
namespace {

using Runs = std::vector<const StoredRun*>;

// Methods start and end a little apart without being lost.
constexpr double kLeastShareCovered = 0.9;
// In points of a percent, and as a share of the larger misfit. Less may be
// sure, but says little of the true error.
constexpr double kLeastMisfitDifference = 0.5;
constexpr double kLeastMisfitShare = 0.2;

// A run that failed early knows neither its metric nor its frames. It joins its
// likes where it has any, and otherwise the first group that is `near`.
template <typename Like, typename Near>
std::vector<Runs> Group(Runs runs, Like like, Near near) {
  std::stable_partition(runs.begin(), runs.end(), [](const StoredRun* run) {
    return Succeeded(run->result);
  });
  std::vector<Runs> groups;
  for (const StoredRun* run : runs) {
    const auto first_that_is = [&](auto matches) {
      return std::find_if(groups.begin(), groups.end(), [&](const Runs& group) {
        return matches(group[0]->result, run->result);
      });
    };
    auto group = first_that_is(like);
    if (group == groups.end() && !Succeeded(run->result)) {
      group = first_that_is(near);
    }
    if (group == groups.end()) group = groups.emplace(groups.end());
    group->push_back(run);
  }
  return groups;
}

bool SameSequence(const RunResult& a, const RunResult& b) {
  return a.sequence() == b.sequence();
}

std::string ColumnLabel(const RunResult& own, const std::vector<Runs>& groups) {
  bool frames_differ = false;
  bool settings_differ = false;
  const std::string settings = DescribeSettings(own.dataset_settings());
  for (const Runs& group : groups) {
    const RunResult& other = group[0]->result;
    if (!SameSequence(own, other)) continue;
    frames_differ |= DescribeFrames(other) != DescribeFrames(own);
    settings_differ |= DescribeSettings(other.dataset_settings()) != settings;
  }
  std::string label = own.sequence();
  if (frames_differ) absl::StrAppend(&label, " (", DescribeFrames(own), ")");
  if (settings_differ) {
    absl::StrAppend(&label, " (", settings.empty() ? "no settings" : settings,
                    ")");
  }
  return label;
}

std::vector<SequenceColumn> MakeColumns(const Runs& runs) {
  std::vector<Runs> groups = Group(runs, SameDrive, SameSequence);
  for (Runs& group : groups) {
    std::ranges::stable_sort(group, std::greater(), [](const StoredRun* run) {
      return CoveredM(run->result);
    });
  }
  std::vector<SequenceColumn> columns;
  columns.reserve(groups.size());
  for (const Runs& group : groups) {
    columns.push_back({ColumnLabel(group[0]->result, groups), group});
  }
  std::stable_sort(
      columns.begin(), columns.end(),
      [](const auto& a, const auto& b) { return a.label < b.label; });
  return columns;
}

// A method that was run twice on one stretch gets two rows.
std::vector<Standing> MakeRows(const std::vector<SequenceColumn>& columns) {
  std::vector<Standing> rows;
  for (int c = 0; c < columns.size(); ++c) {
    for (const StoredRun* run : columns[c].runs) {
      auto row = std::find_if(rows.begin(), rows.end(), [&](const Standing& s) {
        return s.method == run->result.method() && s.runs[c] == nullptr;
      });
      if (row == rows.end()) {
        row = rows.insert(row, {run->result.method(), Runs(columns.size())});
      }
      row->runs[c] = run;
      const double share =
          ShareCovered(run->result, columns[c].runs[0]->result);
      if (share < kLeastShareCovered) {
        row->share_covered = std::min(row->share_covered, share);
      }
    }
  }
  return rows;
}

void AddMeans(const Quantity& quantity, Ranking* ranking) {
  std::vector<int> counted;
  for (int c = 0; c < ranking->columns.size(); ++c) {
    if (HasQuantity(ranking->columns[c], quantity)) counted.push_back(c);
  }
  if (counted.empty()) return;
  for (Standing& standing : ranking->standings) {
    if (standing.share_covered < 1) continue;
    double mean = 0;
    std::vector<Series> series;
    for (const int c : counted) {
      const StoredRun* run = standing.runs[c];
      if (run == nullptr || !quantity.Of(run->result)) break;
      mean += *quantity.Of(run->result) / counted.size();
      series.push_back(SeriesOf(*run, quantity));
    }
    if (series.size() < counted.size()) continue;
    standing.means[&quantity] = {mean, Bootstrap::Of(series)};
  }
}

const Quantity* ChooseRankedBy(const Ranking& ranking) {
  if (ranking.example->hindsight()) return &kAte;
  const auto is_anywhere = [&](const Quantity& quantity) {
    return std::ranges::any_of(ranking.columns,
                               [&](const SequenceColumn& column) {
                                 return HasQuantity(column, quantity);
                               });
  };
  if (!is_anywhere(kAte) && is_anywhere(kMisfit)) return &kMisfit;
  const auto is_wherever_ate_is = [&](const Quantity& quantity) {
    return std::ranges::all_of(
        ranking.columns, [&](const SequenceColumn& column) {
          return HasQuantity(column, quantity) || !HasQuantity(column, kAte);
        });
  };
  if (is_wherever_ate_is(kDrift)) return &kDrift;
  return is_wherever_ate_is(kRpe) && !HasUnlikeRates(ranking) ? &kRpe : &kAte;
}

bool Indistinguishable(const Quantity* quantity, const Mean& a, const Mean& b) {
  if (a.value == b.value) return true;
  if (quantity == &kMisfit &&
      std::abs(a.value - b.value) <
          std::max(kLeastMisfitDifference,
                   kLeastMisfitShare * std::max(a.value, b.value)))
    return true;
  return a.bootstrap && b.bootstrap &&
         a.bootstrap->AroundDifference(*b.bootstrap, a.value - b.value)
             .Contains(0);
}

// A method shares the rank above it when it cannot be told from the best method
// of that rank.
void AssignRanks(const Quantity* ranked_by, std::vector<Standing>* standings) {
  const auto order = [&](const Standing& standing) {
    const auto mean = standing.means.find(ranked_by);
    return std::tuple<double, const std::string&>(
        mean == standing.means.end() ? INFINITY : mean->second.value,
        standing.method);
  };
  std::stable_sort(
      standings->begin(), standings->end(),
      [&](const auto& a, const auto& b) { return order(a) < order(b); });
  Standing* leader = nullptr;
  for (int i = 0; i < standings->size(); ++i) {
    Standing& standing = (*standings)[i];
    if (!standing.means.contains(ranked_by)) break;
    if (leader != nullptr &&
        Indistinguishable(ranked_by, standing.means.at(ranked_by),
                          leader->means.at(ranked_by))) {
      standing.rank = leader->rank;
      standing.tied = leader->tied = true;
    } else {
      standing.rank = i + 1;
      leader = &standing;
    }
  }
}

auto DisplayOrder(const Ranking& ranking) {
  const RunResult& result = *ranking.example;
  return std::tuple(RunId::Of(result).Input(), DescribeMetric(result.metric()),
                    result.hindsight());
}

void AssignIds(std::vector<Ranking>* rankings) {
  std::map<std::string, int> uses;
  const auto unique = [&](const std::string& name) {
    const int use = ++uses[name];
    return use == 1 ? name : absl::StrCat(name, "+", use);
  };
  for (Ranking& ranking : *rankings) {
    const RunId input = RunId::Of(*ranking.example);
    std::vector<std::string> parts = {input.dataset, input.sensor};
    if (input.simulated) parts.insert(parts.begin(), "simulated");
    if (!input.degradation.empty()) parts.push_back(input.degradation);
    if (ranking.example->hindsight()) parts.emplace_back("loops");
    ranking.id = unique(SafeFileName(parts));
    for (SequenceColumn& column : ranking.columns) {
      parts.push_back(column.label);
      column.id = unique(SafeFileName(parts));
      parts.pop_back();
    }
  }
}

}  // namespace

bool HasQuantity(const SequenceColumn& column, const Quantity& quantity) {
  return std::any_of(
      column.runs.begin(), column.runs.end(),
      [&](const StoredRun* run) { return quantity.Of(run->result); });
}

bool HasUnlikeRates(const Ranking& ranking) {
  for (int c = 0; c < ranking.columns.size(); ++c) {
    std::vector<int> poses;
    for (const Standing& standing : ranking.standings) {
      const StoredRun* run = standing.runs[c];
      if (run != nullptr && standing.share_covered == 1 &&
          run->result.has_coverage() && kRpe.Of(run->result)) {
        poses.push_back(run->result.scores().scored_frames());
      }
    }
    if (!poses.empty() &&
        std::ranges::max(poses) > 1.25 * std::ranges::min(poses))
      return true;
  }
  return false;
}

std::string DescribeCoverage(const Ranking& ranking) {
  std::vector<std::string> lost;
  for (const Standing& standing : ranking.standings) {
    if (standing.share_covered == 1) continue;
    lost.push_back(absl::StrCat(standing.method, " (",
                                std::floor(100 * standing.share_covered),
                                " %)"));
  }
  std::vector<std::string> notes;
  if (!lost.empty()) {
    notes.push_back(absl::StrCat(
        "Not ranked, for covering only part of what another estimate does: ",
        absl::StrJoin(lost, ", "), "."));
  }
  if (HasUnlikeRates(ranking)) {
    notes.emplace_back(
        "The estimates differ in rate, so one-frame errors do not compare.");
  }
  return absl::StrJoin(notes, " ");
}

std::vector<Ranking> Rank(const std::vector<StoredRun>& runs) {
  Runs all;
  for (const StoredRun& run : runs) all.push_back(&run);
  const auto near = [](const RunResult& a, const RunResult& b) {
    return SameKindOfInput(a, b) && a.hindsight() == b.hindsight();
  };
  const auto comparable = [&](const RunResult& a, const RunResult& b) {
    return near(a, b) && SameMetric(a.metric(), b.metric());
  };
  std::vector<Ranking> rankings;
  for (const Runs& group : Group(all, comparable, near)) {
    Ranking& ranking = rankings.emplace_back();
    ranking.columns = MakeColumns(group);
    // Only a successful run is sure to know the metric.
    ranking.example = &group[0]->result;
    ranking.standings = MakeRows(ranking.columns);
    ranking.ranked_by = ChooseRankedBy(ranking);
    for (const Quantity* quantity : kAllQuantities) {
      AddMeans(*quantity, &ranking);
    }
    AssignRanks(ranking.ranked_by, &ranking.standings);
  }
  std::stable_sort(rankings.begin(), rankings.end(),
                   [](const Ranking& a, const Ranking& b) {
                     return DisplayOrder(a) < DisplayOrder(b);
                   });
  AssignIds(&rankings);
  return rankings;
}

}  // namespace odobench::reports
