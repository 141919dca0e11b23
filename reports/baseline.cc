#include "reports/baseline.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "modules/api/status.h"
#include "reports/likeness.h"
#include "reports/text.h"

namespace odobench::reports {
namespace {

// Smaller changes would print as 0.0 %.
constexpr double kLeastShownPercent = 0.05;
// Scores this near are equal, even if one is many times the other.
constexpr double kRoundingError = 1e-9;

struct Change {
  std::string what;
  std::string before;
  std::string now;
  std::string verdict;
  bool is_regression = false;
};

const RunResult* Counterpart(const RunResult& result,
                             const std::vector<StoredRun>& others) {
  const auto found = std::ranges::find_if(others, [&](const StoredRun& other) {
    return SameTask(result, other.result);
  });
  return found == others.end() ? nullptr : &found->result;
}

// Results stored while the SDK's bin size was Oxford's default stay a baseline
// for runs with the corrected one. Returns whether `result` is such a one.
bool AdoptCorrectedBinSize(const std::vector<StoredRun>& runs,
                           RunResult& result) {
  if (result.dataset() != "oxford" || result.simulated() ||
      Counterpart(result, runs) != nullptr) {
    return false;
  }
  RunResult corrected = result;
  std::string& bin_m =
      (*corrected.mutable_dataset_settings())["range_resolution_m"];
  if (std::exchange(bin_m, "0.0438") != "0.0432" ||
      Counterpart(corrected, runs) == nullptr) {
    return false;
  }
  result = std::move(corrected);
  return true;
}

std::string StatusOf(const RunResult* result) {
  return result == nullptr ? "not run" : Succeeded(*result) ? "ok" : "failed";
}

// Positive when `now` is worse.
double WorseningPercent(const Quantity& quantity, double before, double now) {
  if (std::abs(now - before) < kRoundingError) return 0;
  const double worsening = quantity.Badness(now) - quantity.Badness(before);
  // The badness of an ANEES is already a logarithm.
  return 100 *
         (&quantity == &kAnees ? std::expm1(worsening) : worsening / before);
}

std::optional<Change> ChangeOf(const Quantity& quantity,
                               const RunResult& old_run,
                               const RunResult& new_run, double threshold) {
  const std::optional<double> before = quantity.Of(old_run);
  const std::optional<double> now = quantity.Of(new_run);
  if (!before) return std::nullopt;
  Change change = {quantity.Heading(), quantity.Format(*before), kNoFigure,
                   "lost", true};
  if (!now) return change;
  const double percent = WorseningPercent(quantity, *before, *now);
  change.is_regression = percent > threshold;
  if (!change.is_regression && std::abs(percent) < kLeastShownPercent) {
    return std::nullopt;
  }
  change.now = quantity.Format(*now);
  change.verdict = absl::StrFormat("%.1f %% %s", std::abs(percent),
                                   percent > 0 ? "worse" : "better");
  return change;
}

std::vector<Change> ChangesOf(const RunResult* before, const RunResult* now,
                              const RegressionRule& rule) {
  if (StatusOf(before) != StatusOf(now)) {
    const bool is_lost = StatusOf(before) == "ok";
    return {{"Status", StatusOf(before), StatusOf(now),
             is_lost             ? "lost"
             : before == nullptr ? "new"
                                 : "changed",
             is_lost}};
  }
  std::vector<Change> changes;
  for (const Quantity* quantity : rule.checked) {
    if (auto change =
            ChangeOf(*quantity, *before, *now, rule.threshold_percent)) {
      changes.push_back(*change);
    }
  }
  return changes;
}

void AddRows(const RunResult& result, const std::vector<Change>& changes,
             Comparison* comparison) {
  for (const Change& change : changes) {
    Cell verdict =
        TextCell((change.is_regression ? "REGRESSION: " : "") + change.verdict);
    verdict.alarming = change.is_regression;
    comparison->regressions += change.is_regression;
    comparison->changes.rows.push_back(
        {{TextCell(DescribeRun(result)), TextCell(change.what),
          TextCell(change.before), TextCell(change.now), verdict}});
  }
}

}  // namespace

absl::StatusOr<Comparison> CompareWithBaseline(
    const std::vector<StoredRun>& runs, const std::vector<StoredRun>& baseline,
    const RegressionRule& rule) {
  Comparison comparison = {{.title = "Changes since the baseline",
                            .columns = {{"Run", "", Column::Kind::kKey},
                                        {"Score", "", Column::Kind::kKey},
                                        {"Baseline"},
                                        {"Now"},
                                        {"Change"}},
                            .sortable = false}};
  std::vector<StoredRun> accepted;
  accepted.reserve(baseline.size());
  for (const StoredRun& stored : baseline) {
    accepted.push_back({.result = stored.result});
    if (AdoptCorrectedBinSize(runs, accepted.back().result)) {
      comparison.changes.notes.push_back(
          absl::StrCat("The baseline has radar bins of 0.0432 m, not 0.0438: ",
                       DescribeRun(stored.result), "."));
    }
  }
  int in_common = 0;
  for (const StoredRun& before : accepted) {
    const RunResult* now = Counterpart(before.result, runs);
    AddRows(before.result, ChangesOf(&before.result, now, rule), &comparison);
    if (now == nullptr) continue;
    ++in_common;
    const std::string& input = now->provenance().input_fingerprint();
    if (Succeeded(*now) && Succeeded(before.result) &&
        input != before.result.provenance().input_fingerprint()) {
      comparison.changes.notes.push_back(
          absl::StrCat("The input has changed: ", DescribeRun(*now), "."));
    }
  }
  if (in_common == 0) {
    return InvalidInput(
        "the baseline has no run in common with these results; the dataset, "
        "sequence, sensor, method, frames and metric variant must all agree");
  }
  for (const StoredRun& now : runs) {
    if (Counterpart(now.result, accepted) != nullptr) continue;
    AddRows(now.result, ChangesOf(nullptr, &now.result, rule), &comparison);
  }
  comparison.changes.caption = absl::StrCat(
      Counted(in_common, "run"),
      " compared: ", Counted(comparison.changes.rows.size(), "change"), ", ",
      Counted(comparison.regressions, "regression"), " past ",
      rule.threshold_percent, " %.");
  return comparison;
}

}  // namespace odobench::reports
