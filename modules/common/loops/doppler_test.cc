#include "modules/common/loops/doppler.h"

#include <random>

#include "tools/testing/testing.h"

namespace odobench::loops {
namespace {

// The first `moving` of 40 targets have speeds of their own.
RadarTargets Seen(const Eigen::Vector3d& velocity_m_per_s, int moving,
                  int seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> unit(-1, 1);
  RadarTargets targets;
  for (int i = 0; i < 40; ++i) {
    RadarTarget& target = *targets.add_targets();
    target.set_x_m(30 + 20 * unit(random));
    target.set_y_m(40 * unit(random));
    target.set_z_m(10 * unit(random));
    const Eigen::Vector3d ray =
        Eigen::Vector3d(target.x_m(), target.y_m(), target.z_m()).normalized();
    target.set_doppler_m_per_s(-ray.dot(velocity_m_per_s) +
                               (i < moving ? 20 : 0.05) * unit(random));
  }
  return targets;
}

TEST(VelocityOf, IgnoresTraffic) {
  for (int seed = 0; seed < 20; ++seed) {
    const Eigen::Vector3d truth_m_per_s(2.0 * seed - 5, 1, -0.5);
    const auto velocity_m_per_s = VelocityOf(Seen(truth_m_per_s, 12, seed));
    ASSERT_TRUE(velocity_m_per_s.has_value());
    EXPECT_LT(
        (velocity_m_per_s.value_or(Eigen::Vector3d::Zero()) - truth_m_per_s)
            .norm(),
        0.2);
  }
}

TEST(VelocityOf, IsEmptyWithoutAMajorityOrWithoutDoppler) {
  RadarTargets targets = Seen({10, 0, 0}, 30, 1);
  EXPECT_FALSE(VelocityOf(targets).has_value());
  for (RadarTarget& target : *targets.mutable_targets())
    target.clear_doppler_m_per_s();
  EXPECT_FALSE(VelocityOf(targets).has_value());
}

}  // namespace
}  // namespace odobench::loops
