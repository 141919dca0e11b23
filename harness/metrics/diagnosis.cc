#include "harness/metrics/diagnosis.h"

#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_format.h"
#include "harness/metrics/corrections.h"
#include "modules/common/geometry.h"

namespace odobench::metrics {
namespace {

struct Evidence {
  // A smaller misfit needs no explanation.
  double least_misfit;
  double least_gain;
};

// On a short path, a fitted correction soaks up much of the noise by chance.
constexpr double kShortPathM = 200;
constexpr Evidence kOnShortPath = {.least_misfit = 0.05, .least_gain = 5};
constexpr Evidence kOnLongPath = {.least_misfit = 0.015, .least_gain = 3};
// An estimate that still fits worse than this is simply lost.
constexpr double kLargestMisfitAfter = 0.25;
// A less plain correction must beat a plainer one by this factor.
constexpr double kClearlyBetter = 1.25;

struct Finding {
  Correction correction;
  Improvement improvement;
};

class Examination {
 public:
  Examination(const TruthLookup& truth, std::span<const PosePair> pairs,
              int size, const Stretches::Options& options)
      : truth_(truth),
        size_(size),
        stretches_(truth, pairs, options),
        evidence_(PathDistances(pairs).back() < kShortPathM ? kOnShortPath
                                                            : kOnLongPath) {}

  // Empty when the estimate fits well as it is, or nothing helps at all.
  std::optional<Finding> BestCorrection(const PoseAt& estimate) const {
    const StretchMotions motions = stretches_.MotionsOf(estimate);
    const auto as_it_is = stretches_.Compare(motions, motions);
    if (!as_it_is || as_it_is->before.total() < evidence_.least_misfit) {
      return std::nullopt;
    }
    std::optional<Finding> best;
    for (Correction& correction : ProposeCorrections(
             estimate, size_, stretches_, motions, truth_.first_stamp_ns())) {
      const auto improvement = stretches_.Compare(
          motions, stretches_.MotionsOf(correction.corrected));
      const double to_beat =
          best ? kClearlyBetter * best->improvement.gain() : kClearlyBetter;
      if (improvement && improvement->gain() > to_beat) {
        best = {std::move(correction), *improvement};
      }
    }
    return best;
  }

  bool IsConvincing(const std::optional<Finding>& finding) const {
    return finding && finding->improvement.gain() >= evidence_.least_gain &&
           finding->improvement.after.total() < kLargestMisfitAfter;
  }

  Diagnosis Describe(const Finding& finding, const char* undoing) const {
    const auto figures = [](const Misfit& misfit) {
      return absl::StrFormat("%.1f %% and %.2f deg",
                             100 * misfit.translation_share,
                             RadToDeg(misfit.rotation_rad));
    };
    Diagnosis diagnosis;
    diagnosis.set_fault(finding.correction.fault);
    diagnosis.set_explanation(absl::StrFormat(
        "%s %s would cut the error over %.3g m from %s to %s. The scores are "
        "of the estimate as given.",
        finding.correction.finding, undoing, stretches_.length_m(),
        figures(finding.improvement.before),
        figures(finding.improvement.after)));
    return diagnosis;
  }

 private:
  const TruthLookup& truth_;
  int size_;
  Stretches stretches_;
  Evidence evidence_;
};

}  // namespace

std::vector<Diagnosis> Diagnose(const TruthLookup& truth,
                                const Trajectory& estimate,
                                const Stretches::Options& options) {
  const Examination examination(truth, PairByTime(truth, estimate),
                                estimate.size(), options);
  const auto first =
      examination.BestCorrection([&estimate](int i) { return estimate[i]; });
  if (!first) return {};
  const auto second = examination.BestCorrection(first->correction.corrected);
  if (examination.IsConvincing(second)) {
    return {examination.Describe(*first, "Undoing that"),
            examination.Describe(*second, "Undoing that as well")};
  }
  if (!examination.IsConvincing(first)) return {};
  return {examination.Describe(*first, "Undoing that")};
}

}  // namespace odobench::metrics
