// How many targets have a counterpart in the scan before: section IV-C and
// Fig. 2 of Haggag et al. 2022.

#ifndef HARNESS_REPRODUCE_GMM_CORRESPONDENCES_H_
#define HARNESS_REPRODUCE_GMM_CORRESPONDENCES_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "Eigen/Geometry"
#include "absl/status/statusor.h"
#include "datasets/api/sequence.pb.h"
#include "harness/reproduce/gmm/scenario.h"
#include "modules/common/radar_targets/targets.h"

namespace odobench::gmm_experiments {

// Of one pair of scans.
struct CorrespondenceCount {
  // Current targets with a counterpart.
  int corresponding = 0;
  // Targets of both scans without one.
  int non_corresponding = 0;
};

// Eq. 20.
double BhattacharyyaDistance(const radar_targets::Target& a,
                             const radar_targets::Target& b);

// A current target's counterpart is the nearest previous one by eq. 20, if the
// distance is below 1.
CorrespondenceCount CountCorrespondences(
    const radar_targets::Scan& previous, const radar_targets::Scan& current,
    const Eigen::Isometry2d& previous_from_current);

struct SimulatedCorrespondences {
  // As generated, which is what the paper shows for simulations.
  std::vector<CorrespondenceCount> known;
  // By eq. 20, as for real scans.
  std::vector<CorrespondenceCount> classified;
};

// For each run of the scenario.
SimulatedCorrespondences CountCorrespondences(const Scenario& scenario);

// For each pair of consecutive scans that the truth covers, over the stationary
// targets of the automotive radar `sensor`.
absl::StatusOr<std::vector<CorrespondenceCount>> CountCorrespondences(
    const Sequence& sequence, const std::string& sensor);

// What a box plot shows. Quartiles are by nearest rank.
struct Spread {
  double mean = 0;
  int least = 0;
  int lower_quartile = 0;
  int median = 0;
  int upper_quartile = 0;
  int most = 0;
};

struct CorrespondenceStatistics {
  int64_t pairs = 0;
  Spread corresponding;
  Spread non_corresponding;
};

CorrespondenceStatistics Summarize(std::span<const CorrespondenceCount> counts);

}  // namespace odobench::gmm_experiments

#endif  // HARNESS_REPRODUCE_GMM_CORRESPONDENCES_H_
