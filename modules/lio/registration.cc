#include "modules/lio/registration.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "Eigen/LU"
#include "modules/common/cloud/agreement.h"
#include "modules/common/cloud/observability.h"
#include "modules/common/statistics.h"

namespace odobench::lio {
namespace {

using Eigen::Vector3d;
using inertial::kPosition;
using inertial::kRotation;
using inertial::kVelocity;

constexpr int kMinInliers = 30;
// Right fits have about 0.8.
constexpr double kMinAgreement = 0.35;
// The robust loss's scale, in sigmas of a residual.
constexpr float kRobustSigmas = 3;
// A point's sigma grows with its range.
constexpr float kPointSigmaRad = 0.001;
// In voxels: how far a keypoint may move before its plane is looked up again,
// the most slack that the loss starts with, and a step that counts as none.
constexpr double kStaleDistance = 0.25;
constexpr double kMaxSlack = 2;
constexpr double kConvergedStep = 0.01;

// The slack starts at this many of the prior's sigmas.
constexpr double kSlackSigmas = 2;

// A speed with this sigma is as good as unknown.
constexpr double kUnknownMPerS = 1;

struct Residual {
  // By position, and by rotation as if the keypoint were 1 m away.
  cloud::Vector6d jacobian;
  double inverse_variance = 0;
  double robust_weight = 0;
  int sector = 0;
  // Of its plane.
  float num_points = 0;
};

// The keypoints' planes and residuals, as the motion changes.
class Matches {
 public:
  Matches(const Problem& problem, const Motion& start)
      : problem_(problem),
        origin_m_(start.state.world_from_imu.translation()),
        has_rates_(problem.readings.HasGuessedRates()),
        looked_up_at_m_(problem.keypoints.size(), Offset{1e9}),
        planes_(problem.keypoints.size()),
        rows_(kColumns, problem.keypoints.size()) {
    residuals_.reserve(planes_.size());
  }

  const std::vector<Residual>& residuals() const { return residuals_; }

  // The loss is wider by `slack_m` while the fit is still on its way.
  void Update(const Motion& motion, float slack_m) {
    const SweepPath path(problem_.readings, motion);
    const std::vector<Offset> offsets_m = path.Place(problem_.keypoints);
    const Offset moved_m = ToFloat4(
        (motion.state.world_from_imu.translation() - origin_m_).cast<float>());
    LookUp(offsets_m, moved_m);

    const float least_m2 = Square(problem_.options.point_sigma_m());
    const float shared = problem_.shared_errors;
    residuals_.clear();
    for (size_t i = 0; i < planes_.size(); ++i) {
      const Plane& plane = planes_[i];
      if (!plane.exists()) continue;
      const Offset offset_m = offsets_m[i];
      const float distance_m =
          plane.distance_m + Dot(plane.normal, offset_m + moved_m);
      const float squared_m2 = Dot(offset_m, offset_m) + least_m2;
      const float variance_m2 = least_m2 + plane.variance_m2 +
                                kPointSigmaRad * kPointSigmaRad * squared_m2;
      // Geman-McClure: this is the root of the weight.
      const float scale_m2 =
          kRobustSigmas * kRobustSigmas * variance_m2 + slack_m * slack_m;
      const float share = scale_m2 / (scale_m2 + distance_m * distance_m);
      const Float4 moment_m = Cross(offset_m, plane.normal);
      const float time_s = problem_.keypoints[i].time_s;
      const float root = share / std::sqrt(shared * variance_m2);
      auto row = rows_.col(residuals_.size());
      row.segment<3>(kPosition) = ToVector(root * plane.normal);
      row.segment<3>(kRotation) = ToVector(root * moment_m);
      row.segment<3>(kVelocity) = ToVector(root * time_s * plane.normal);
      row[kDistanceColumn] = root * distance_m;
      if (has_rates_) {
        row.tail<3>() =
            path.ByRateAt(time_s).transpose() * ToVector(root * moment_m);
      }
      Residual& residual = residuals_.emplace_back();
      residual.jacobian.head<3>() = ToVector(plane.normal).cast<double>();
      residual.jacobian.tail<3>() =
          ToVector(moment_m / std::sqrt(squared_m2)).cast<double>();
      residual.inverse_variance = 1 / variance_m2;
      residual.robust_weight = share * share;
      residual.num_points = plane.num_points;
      residual.sector = (offset_m[0] > 0) | (offset_m[1] > 0) << 1 |
                        (std::abs(offset_m[0]) > std::abs(offset_m[1])) << 2 |
                        (offset_m[2] > 0) << 3;
    }
  }

  // J' W J and J' W r, along the directions that `projector` keeps.
  std::pair<Matrix, Vector> Sum(const cloud::Matrix6d& projector) const {
    const int used = has_rates_ ? kColumns : kDistanceColumn + 1;
    const auto rows = rows_.topLeftCorner(used, residuals_.size());
    Eigen::Matrix<double, kColumns, kColumns> sums = decltype(sums)::Zero();
    sums.topLeftCorner(used, used) = (rows * rows.transpose()).cast<double>();
    Eigen::Matrix<double, kSize, kColumns> to_state =
        decltype(to_state)::Zero();
    to_state.topLeftCorner<6, 6>() = projector;
    to_state.block<3, 3>(kVelocity, kVelocity) =
        projector.topLeftCorner<3, 3>();
    to_state.block<3, 3>(kRate, kDistanceColumn + 1).setIdentity();
    return {to_state * sums * to_state.transpose(),
            to_state * sums.col(kDistanceColumn)};
  }

  // A cluster-robust variance, over the plain one.
  double Discord() const {
    const auto rows = rows_.topLeftCorner(6, residuals_.size());
    const auto distances = rows_.row(kDistanceColumn).head(residuals_.size());
    cloud::Matrix6d information = (rows * rows.transpose()).cast<double>();
    information.diagonal().array() += 1e-6 * (1 + information.trace());
    const Eigen::Matrix<float, 6, 6> covariance =
        information.inverse().cast<float>();
    // What all pull for together is the prior's doing.
    const Eigen::Matrix<float, 6, 1> common =
        covariance * (rows * distances.transpose());
    Eigen::Matrix<float, 6, kSectors> pulls = decltype(pulls)::Zero();
    for (size_t i = 0; i < residuals_.size(); ++i) {
      const Eigen::Matrix<float, 6, 1> row = rows_.col(i).head<6>();
      pulls.col(residuals_[i].sector) += row * (distances[i] - row.dot(common));
    }
    return problem_.shared_errors *
           pulls.cwiseProduct(covariance.lazyProduct(pulls)).sum() / 6;
  }

 private:
  // Position, rotation, velocity, the residual itself and the rate.
  static constexpr int kDistanceColumn = 9;
  static constexpr int kColumns = 13;
  static constexpr int kSectors = 16;

  void LookUp(const std::vector<Offset>& offsets_m, Offset moved_m) {
    const float stale_m2 = Square(kStaleDistance * problem_.map.voxel_size_m());
    std::vector<int> stale;
    std::vector<Offset> places_m;
    for (size_t i = 0; i < offsets_m.size(); ++i) {
      const Offset place_m = offsets_m[i] + moved_m;
      const Offset way_m = place_m - looked_up_at_m_[i];
      if (Dot(way_m, way_m) < stale_m2) continue;
      stale.push_back(i);
      places_m.push_back(looked_up_at_m_[i] = place_m);
    }
    const std::vector<Plane> found = problem_.map.PlanesAt(origin_m_, places_m);
    for (size_t i = 0; i < stale.size(); ++i) planes_[stale[i]] = found[i];
  }

  const Problem& problem_;
  const Vector3d origin_m_;
  const bool has_rates_;
  std::vector<Offset> looked_up_at_m_;
  std::vector<Plane> planes_;
  // Of the whitened least-squares problem, one in each column.
  Eigen::Matrix<float, kColumns, Eigen::Dynamic> rows_;
  std::vector<Residual> residuals_;
};

// Where a wall meets the floor, two scan lines span a plane that is not there
// and travels with the sensor. It has few points and a random slant, so only
// well-filled planes that face a direction squarely vouch for it. Such planes
// still fill up while the estimate stands, and their count wavers, so it takes
// more to close a direction than to keep it closed.
std::vector<Residual> Witnesses(std::vector<Residual> residuals,
                                const Eigen::Matrix3d& was_open) {
  constexpr double kFilledPlanePoints = 30;
  constexpr double kSquareCosine = 0.6;
  constexpr double kClosingFactor = 2.5;
  for (Residual& residual : residuals) {
    if ((was_open * residual.jacobian.head<3>()).squaredNorm() >
        Square(kSquareCosine))
      residual.robust_weight /= kClosingFactor;
    residual.jacobian.head<3>() *= cloud::kMinSensitivity / kSquareCosine;
    residual.robust_weight *=
        std::min(1.0, residual.num_points / kFilledPlanePoints);
  }
  return residuals;
}

// Projects onto the parts of a change that the sweep must leave alone. While
// the speed is unknown, the least tilt of an open direction would set it.
Matrix HeldBack(const Belief& prior, const Eigen::Matrix3d& open) {
  Matrix held = Matrix::Zero();
  if (prior.Variance(kVelocity) < Square(kUnknownMPerS)) return held;
  for (const int part : {kPosition, kVelocity, inertial::kGravity})
    held.block<3, 3>(part, part) = open;
  return held;
}

void Describe(const std::vector<Residual>& residuals, size_t num_keypoints,
              Registration& fit) {
  cloud::Agreement agreement;
  for (const Residual& residual : residuals) {
    agreement.Add(residual.jacobian, residual.robust_weight);
    fit.inliers += residual.robust_weight > 0.25;
    fit.mean_weight += residual.robust_weight / num_keypoints;
  }
  fit.agreement = agreement.Weakest();
}

}  // namespace

bool Registration::IsMeasured() const { return inliers >= kMinInliers; }
bool Registration::IsContested() const { return agreement < kMinAgreement; }

Registration Register(const Problem& problem, const Belief& prior,
                      const Motion& start) {
  const double voxel_m = problem.map.voxel_size_m();
  const double lever_arm_m = problem.options.scene_voxels() * voxel_m;
  const auto reach_m = [&](const Vector& change) {
    return change.segment<3>(kPosition).norm() +
           lever_arm_m * change.segment<3>(kRotation).norm();
  };
  double slack_m =
      std::min(kMaxSlack * voxel_m,
               kSlackSigmas *
                   reach_m(prior.covariance.diagonal().cwiseAbs().cwiseSqrt()));
  Matches matches(problem, start);
  Registration fit = {.posterior = {start}};
  Motion& motion = fit.posterior.mean;
  Matrix held;
  while (true) {
    const bool is_last = ++fit.iterations == problem.options.max_iterations();
    if (is_last) slack_m = 0;
    matches.Update(motion, slack_m);
    const cloud::Observability observability = cloud::FindObservability(
        Witnesses(matches.residuals(), problem.was_open),
        problem.options.min_support());
    fit.degenerate_directions = observability.degenerate_directions;
    fit.open = Eigen::Matrix3d::Identity() -
               observability.projector.topLeftCorner<3, 3>();
    const auto [information, gradient] = matches.Sum(observability.projector);
    // In this form the prior may be singular, as it is at the start.
    fit.from_prior =
        (Matrix::Identity() + prior.covariance * information).inverse();
    Vector step = -fit.from_prior *
                  (motion.Minus(prior.mean) + prior.covariance * gradient);
    held = HeldBack(prior, fit.open);
    step -= held * (motion.Minus(prior.mean) + step);
    motion = motion.Plus(step);
    const double step_m = reach_m(step);
    if (is_last || (slack_m == 0 && step_m < kConvergedStep * voxel_m)) break;
    // Tightens no faster than the fit settles.
    slack_m = std::min(slack_m, std::max(slack_m / 4, 2 * step_m));
    if (slack_m < kRobustSigmas * problem.options.point_sigma_m()) slack_m = 0;
  }
  Matrix covariance = fit.from_prior * prior.covariance;
  if (!held.isZero()) {
    // Schmidt's update: what is not corrected keeps its variance.
    covariance += held * (prior.covariance - covariance) * held;
    fit.from_prior += held * (Matrix::Identity() - fit.from_prior);
  }
  fit.posterior.covariance = (covariance + covariance.transpose()) / 2;
  fit.discord = matches.Discord();
  Describe(matches.residuals(), problem.keypoints.size(), fit);
  return fit;
}

}  // namespace odobench::lio
