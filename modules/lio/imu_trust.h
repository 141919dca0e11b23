#ifndef MODULES_LIO_IMU_TRUST_H_
#define MODULES_LIO_IMU_TRUST_H_

#include <span>

#include "modules/common/inertial/imu_buffer.h"
#include "modules/lio/registration.h"

namespace odobench::lio {

// One step's turn by the gyroscope and by a fit, along the IMU's axes.
struct Turns {
  Turns(std::span<const inertial::Interval> intervals, const Motion& from,
        const Motion& to);

  // Both are false if the turn is too slight to tell, or was not felt.
  bool Agree() const;
  bool Clash() const;

  Eigen::Vector3d felt_rad = Eigen::Vector3d::Zero();
  Eigen::Vector3d seen_rad;
  bool is_felt = true;
};

// Whether the IMU is used. One with a wrong mounting, unit or clock is set
// aside once a sweep fits clearly better with another turn, and comes back when
// its turns agree with the sweeps' again.
class ImuTrust {
 public:
  bool is_set_aside() const { return agreements_owed_ > 0; }

  // Takes two fits of one sweep, and the turns of the second.
  void Compare(const Registration& with_imu, const Registration& without_imu,
               const Turns& turns);
  // Of each step while it is set aside.
  void Listen(const Turns& turns);

 private:
  int agreements_owed_ = 0;
};

}  // namespace odobench::lio

#endif  // MODULES_LIO_IMU_TRUST_H_
