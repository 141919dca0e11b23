#include "modules/lio/imu_trust.h"

#include <algorithm>

#include "modules/common/geometry.h"

namespace odobench::lio {
namespace {

// Smaller differences may be a fit's own errors.
constexpr double kLeastTurnRad = 0.01;
// Of the larger turn.
constexpr double kMaxMissedShare = 0.2;
// Without the IMU a fit is freer, and often somewhat better.
constexpr double kMeritMargin = 2;
constexpr int kAgreementsToReturn = 5;

}  // namespace

Turns::Turns(std::span<const inertial::Interval> intervals, const Motion& from,
             const Motion& to)
    : seen_rad(RotationLog(from.state.world_from_imu.linear().transpose() *
                           to.state.world_from_imu.linear())) {
  for (const inertial::Interval& interval : intervals) {
    felt_rad += interval.duration_s * interval.rate_rad_per_s;
    is_felt &= interval.rate_measured.all();
  }
}

bool Turns::Agree() const {
  return is_felt && seen_rad.norm() > kLeastTurnRad && !Clash();
}

bool Turns::Clash() const {
  const double turn_rad = std::max(felt_rad.norm(), seen_rad.norm());
  return is_felt && (felt_rad - seen_rad).norm() >
                        std::max(kLeastTurnRad, kMaxMissedShare * turn_rad);
}

void ImuTrust::Compare(const Registration& with_imu,
                       const Registration& without_imu, const Turns& turns) {
  if (turns.Clash() && without_imu.IsMeasured() && !without_imu.IsContested() &&
      without_imu.degenerate_directions == 0 &&
      without_imu.Merit() > kMeritMargin * with_imu.Merit()) {
    agreements_owed_ = kAgreementsToReturn;
  }
}

void ImuTrust::Listen(const Turns& turns) {
  if (turns.Clash()) agreements_owed_ = kAgreementsToReturn;
  if (turns.Agree()) --agreements_owed_;
}

}  // namespace odobench::lio
