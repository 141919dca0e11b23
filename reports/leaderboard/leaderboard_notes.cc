#include "reports/leaderboard/leaderboard_notes.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "reports/leaderboard/calibration_text.h"
#include "reports/store/comparability.h"
#include "reports/text/text.h"

namespace odobench::reports {
namespace {

std::string Listed(const std::vector<std::string>& names) {
  constexpr int kMostListed = 4;
  if (names.size() <= kMostListed) return absl::StrJoin(names, ", ");
  return absl::StrCat(
      absl::StrJoin(names.begin(), names.begin() + kMostListed - 1, ", "),
      " and ", names.size() - kMostListed + 1, " more");
}

template <typename Predicate>
std::vector<std::string> ColumnsWhere(const Ranking& ranking, Predicate holds) {
  std::vector<std::string> labels;
  for (const SequenceColumn& column : ranking.columns) {
    if (holds(column)) labels.push_back(column.label);
  }
  return labels;
}

bool IsScored(const Ranking& ranking) {
  return !ColumnsWhere(ranking, [&](const SequenceColumn& column) {
            return HasQuantity(column, *ranking.ranked_by);
          }).empty();
}

// A value for --lengths that fits into the path.
std::string SuggestLengths(double path_m) {
  const double length_m = RoundDown125(path_m / 3);
  return absl::StrCat(length_m, ",", 2 * length_m);
}

std::string TooShortForDrift(const Ranking& ranking) {
  if (ranking.ranked_by != &kRpe) return "";
  double shortest_m = INFINITY;
  const std::vector<std::string> labels =
      ColumnsWhere(ranking, [&](const SequenceColumn& column) {
        if (!HasQuantity(column, kRpe) || HasQuantity(column, kDrift)) {
          return false;
        }
        const double path_m = column.runs[0]->result.scores().path_length_m();
        if (path_m >= 3) shortest_m = std::min(shortest_m, path_m);
        return true;
      });
  return absl::StrCat(
      "Too short for a drift segment of ",
      Normalized(ranking.example->metric()).segment_lengths_m(0), " m: ",
      labels.size() == ranking.columns.size() && labels.size() > 1
          ? "every sequence"
          : Listed(labels),
      labels.size() < ranking.columns.size()
          ? "; the mean drift is over the rest."
          : ".",
      std::isfinite(shortest_m)
          ? " For drift over shorter ones, use --lengths=" +
                SuggestLengths(shortest_m) + "."
          : "");
}

std::string Unscored(const Ranking& ranking) {
  const std::vector<std::string> labels =
      ColumnsWhere(ranking, [&](const SequenceColumn& column) {
        return !HasQuantity(column, *ranking.ranked_by);
      });
  if (labels.empty() || !IsScored(ranking)) return "";
  return absl::StrCat("Left out of the mean, as no method has a score there: ",
                      Listed(labels), ".");
}

std::string Unranked(const Ranking& ranking) {
  std::vector<std::string> methods;
  for (const Standing& standing : ranking.standings) {
    if (standing.rank == 0 && standing.share_covered == 1)
      methods.push_back(standing.method);
  }
  if (methods.empty() || !IsScored(ranking)) return "";
  return absl::StrCat("Not ranked, for want of a score on every sequence: ",
                      Listed(methods), ".");
}

std::string Ties(const Ranking& ranking) {
  const std::vector<Standing>& standings = ranking.standings;
  if (standings.size() < 2 || standings[1].rank == 0) return "";
  if (ranking.ranked_by == &kAte)
    return "ATE has no interval: this order may be chance.";
  if (!standings[0].means.at(ranking.ranked_by).bootstrap) {
    return "Too little data for an interval: this order may be chance.";
  }
  if (std::none_of(standings.begin(), standings.end(),
                   [](const Standing& standing) { return standing.tied; })) {
    return "";
  }
  if (ranking.ranked_by == &kMisfit)
    return "Ranks marked = are ties: the difference is tiny, or may be chance.";
  return "Ranks marked = are ties: the 95 % interval of the difference "
         "includes zero.";
}

std::string UnlikeStretches(const Ranking& ranking) {
  const std::vector<std::string> labels =
      ColumnsWhere(ranking, [](const SequenceColumn& column) {
        return column.label != column.runs[0]->result.sequence();
      });
  if (labels.empty()) return "";
  return absl::StrCat(
      "Runs with different frame ranges or dataset settings count as "
      "different sequences: ",
      Listed(labels), ".");
}

std::string SlightlyUnlikeFrames(const Ranking& ranking) {
  const std::vector<std::string> labels =
      ColumnsWhere(ranking, [](const SequenceColumn& column) {
        std::set<std::string> ranges;
        for (const StoredRun* run : column.runs) {
          if (Succeeded(run->result) && !run->result.has_coverage()) {
            ranges.insert(DescribeFrames(run->result));
          }
        }
        return ranges.size() > 1;
      });
  if (labels.empty()) return "";
  return absl::StrCat("The methods' frame ranges differ by up to 1 % on ",
                      Listed(labels), ".");
}

std::string UnlikeOptions(const Ranking& ranking) {
  std::vector<std::string> methods;
  for (const Standing& standing : ranking.standings) {
    std::set<std::string> options;
    for (const StoredRun* run : standing.runs) {
      if (run != nullptr && Succeeded(run->result)) {
        options.insert(DescribeSettings(run->result.options()));
      }
    }
    if (options.size() > 1) methods.push_back(standing.method);
  }
  if (methods.empty()) return "";
  return absl::StrCat("Options differ from sequence to sequence for ",
                      Listed(methods), ".");
}

std::string UnlikeProcessors(const Ranking& ranking) {
  std::set<std::string> processors;
  for (const SequenceColumn& column : ranking.columns) {
    for (const StoredRun* run : column.runs) {
      if (kCpuTime.Of(run->result)) {
        processors.insert(run->result.provenance().processor());
      }
    }
  }
  if (processors.size() < 2) return "";
  return absl::StrCat("CPU times come from ", processors.size(),
                      " different processors.");
}

}  // namespace

std::string RankingTitle(const Ranking& ranking) {
  const RunResult& example = *ranking.example;
  return absl::StrCat(example.dataset(), example.sensor().empty() ? "" : ", ",
                      example.sensor(),
                      example.hindsight() ? ", with loops closed" : "");
}

std::vector<std::string> RankingLabels(const Ranking& ranking) {
  std::vector<std::string> labels;
  if (ranking.example->simulated()) labels.emplace_back("simulated");
  if (ranking.ranked_by == &kMisfit) labels.emplace_back("proxy");
  if (ranking.example->metric().calibrated()) labels.emplace_back("calibrated");
  if (!ranking.example->degradation().empty()) {
    labels.push_back("degraded: " + ranking.example->degradation());
  }
  const std::vector<std::string> partial =
      ColumnsWhere(ranking, [](const SequenceColumn& column) {
        return column.runs[0]->result.partial();
      });
  if (partial.size() == ranking.columns.size()) {
    labels.emplace_back("partial");
  } else if (!partial.empty()) {
    labels.push_back("partial: " + Listed(partial));
  }
  return labels;
}

std::string RankingCaption(const Ranking& ranking) {
  double path_m = 0;
  int64_t frames = 0;
  for (const SequenceColumn& column : ranking.columns) {
    path_m += column.runs[0]->result.scores().path_length_m();
    frames += column.runs[0]->result.frames();
  }
  const std::string input = absl::StrCat(
      ranking.columns.size() == 1 ? "Sequence " + ranking.columns[0].label
                                  : Counted(ranking.columns.size(), "sequence"),
      ", ", Counted(frames, "frame"));
  if (!IsScored(ranking)) {
    return input + (Succeeded(*ranking.example)
                        ? ". Nothing to rank without ground truth."
                        : ". No run finished.");
  }
  if (ranking.ranked_by == &kMisfit) {
    return input +
           ". There is no ground truth. Ranked by a proxy, not by an error: "
           "how far the trajectory strays from where the scans themselves "
           "lead, as a share of the path.";
  }
  const MetricVariant& metric = ranking.example->metric();
  const std::string path = path_m < 1000
                               ? absl::StrFormat("%.0f m", path_m)
                               : absl::StrFormat("%.1f km", path_m / 1000);
  return absl::StrCat(
      input, ", ", path, ". Ranked by ",
      ranking.ranked_by == &kDrift ? "drift over "
      : ranking.ranked_by == &kRpe ? "one-frame error; drift is over "
      : ranking.example->hindsight()
          ? "ATE, apart from online odometry, as these rows use later scans; "
            "drift is over "
      : HasUnlikeRates(ranking)
          ? "ATE; drift is over "
          : "ATE, for want of orientations; drift would be over ",
      DescribeMetric(metric), ".");
}

std::vector<std::string> RankingNotes(const Ranking& ranking) {
  std::vector<std::string> notes = {Ties(ranking),
                                    Unranked(ranking),
                                    DescribeCoverage(ranking),
                                    Unscored(ranking),
                                    TooShortForDrift(ranking),
                                    UnlikeStretches(ranking),
                                    SlightlyUnlikeFrames(ranking),
                                    UnlikeOptions(ranking),
                                    UnlikeProcessors(ranking)};
  std::erase(notes, "");
  if (ranking.example->hindsight()) return notes;
  constexpr int kMostCalibrations = 12;
  int calibrations = 0;
  for (const SequenceColumn& column : ranking.columns) {
    const RunResult& result = column.runs[0]->result;
    if (result.has_calibration() && ++calibrations <= kMostCalibrations)
      notes.push_back(DescribeCalibration(result));
  }
  if (calibrations > kMostCalibrations) {
    notes.push_back(
        absl::StrCat("The other ", calibrations - kMostCalibrations,
                     " calibrations are in each run's result.json."));
  }
  return notes;
}

}  // namespace odobench::reports
