#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <vector>

#include "modules/common/geometry.h"
#include "modules/common/testing/target_scene.h"
#include "modules/radar_inertial/doppler.h"
#include "modules/radar_inertial/filter.h"
#include "modules/radar_inertial/matching.h"
#include "modules/radar_inertial/product_kernel.h"
#include "tools/testing/testing.h"

namespace odobench::radar_inertial {
namespace {

using Eigen::Isometry3d;
using Eigen::Matrix3d;
using Eigen::Vector3d;
using radar_targets::kTestPeriodNs;
using radar_targets::PositionErrorM;
using Vector6d = Eigen::Vector<double, 6>;

// Random points, seen from `pose` with a degree of noise in both angles. The
// first `movers` travel together.
Scan See(int seed, const Isometry3d& pose, const Vector3d& velocity_m_per_s,
         int movers = 0) {
  std::mt19937 random(seed);
  std::mt19937 noise(seed + (pose.translation().isZero() ? 100 : 200));
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::normal_distribution<double> normal;
  RadarTargets scan;
  for (int i = 0; i < 100; ++i) {
    const Vector3d point_m =
        pose * Vector3d{30 + 25 * uniform(random), 30 * uniform(random),
                        8 * uniform(random)};
    const Vector3d seen_m =
        RotationExp(DegToRad(1) * Vector3d{0, normal(noise), normal(noise)}) *
        point_m;
    RadarTarget& target = *scan.add_targets();
    target.set_x_m(seen_m.x());
    target.set_y_m(seen_m.y());
    target.set_z_m(seen_m.z());
    target.set_doppler_m_per_s(
        0.05 * normal(noise) +
        point_m.normalized().dot(Vector3d(i < movers ? 6 : 0, 0, 0) -
                                 velocity_m_per_s));
    target.set_sigma_range_m(0.1);
    target.set_sigma_azimuth_rad(DegToRad(1));
    target.set_sigma_elevation_rad(DegToRad(1));
    target.set_sigma_doppler_m_per_s(0.05);
  }
  return UsableTargets(scan, /*planar=*/false, 100);
}

TEST(FitVelocity, NeedsNoForecastAndKnowsItsErrorAmongMovers) {
  const Vector3d truth(12, -2, 1);
  double mean_nees = 0;
  for (int seed = 0; seed < 40; ++seed) {
    const VelocityFit fit =
        FitVelocity(See(seed, Isometry3d::Identity(), truth, 35),
                    Vector3d::Zero(), 900 * Matrix3d::Identity(), 1);
    const Vector3d error = fit.velocity_m_per_s - truth;
    EXPECT_LT(error.norm(), 0.3) << seed;
    mean_nees += error.dot(fit.evidence.information * error) / 3 / 40;
  }
  EXPECT_NEAR(mean_nees, 1, 0.5);
}

TEST(FitVelocity, KeepsToAGoodForecastAgainstAMovingMajority) {
  const Vector3d truth(12, 0, 0);
  const VelocityFit fit = FitVelocity(See(1, Isometry3d::Identity(), truth, 80),
                                      truth, 0.01 * Matrix3d::Identity(), 1);
  EXPECT_LT((fit.velocity_m_per_s - truth).norm(), 0.2);
  EXPECT_TRUE(fit.is_outvoted);
}

TEST(MatchScans, FindsATurnOfSeveralDegrees) {
  const Vector3d turn_rad(0, 0.03, 0.07);
  const Vector3d shift_m(-2, 0, 0);
  Vector6d variances;
  variances << 1e-4, 1e-4, 1e-4, 1e-6, 3e-3, 3e-3;
  for (int seed = 0; seed < 10; ++seed) {
    const Isometry3d forecast(Eigen::Translation3d{shift_m});
    const Match match =
        MatchScans(See(seed, Isometry3d::Identity(), Vector3d::Zero()),
                   See(seed, Isometry3d(RotationExp(turn_rad)) * forecast,
                       Vector3d::Zero()),
                   forecast, variances.asDiagonal(), 1);
    const Vector6d change = match.evidence.Change(variances.asDiagonal());
    EXPECT_LT((change.tail<3>() - turn_rad).norm(), DegToRad(0.5)) << seed;
    EXPECT_GT(match.matched, 60);
  }
}

TEST(AddProduct, AgreesWithEigenOnBlocksOfAnySizeWithZeros) {
  for (int rows = 1; rows < 40; ++rows) {
    const Eigen::MatrixXd tall =
        Eigen::MatrixXd::Random(rows + 2, rows % 8 + 1);
    const Eigen::MatrixXd weights =
        Eigen::MatrixXd::Random(5, tall.cols()).cwiseMax(0);
    Eigen::MatrixXd sum = Eigen::MatrixXd::Random(rows + 3, 5);
    Eigen::MatrixXd expected = sum;
    expected.middleRows(1, rows) += tall.topRows(rows) * weights.transpose();
    AddProduct(tall.topRows(rows), weights, sum.middleRows(1, rows));
    EXPECT_TRUE(sum.isApprox(expected, 1e-14)) << rows;
  }
}

// A filter in a general state, with a key pose half a second old.
class FilterTest : public testing::Test {
 protected:
  FilterTest() {
    Eigen::VectorXd change(filter.size());
    for (int i = 0; i < change.size(); ++i) change[i] = 0.01 * std::sin(i * i);
    change.segment<3>(inertial::kVelocity) << 5, 1, -1;
    filter.Predict(intervals);
    filter.Shift(change);
    filter.StoreKeyPose(1);
    earlier = filter.HangOnKey(1, Now(filter));
    filter.Predict(intervals);
  }

  Viewpoint Now(const Filter& of) const {
    return of.Now(filter.delay_s(), intervals, intervals);
  }

  void ExpectJacobian(
      const Eigen::MatrixXd& jacobian,
      const std::function<Eigen::VectorXd(const Filter&)>& value) const {
    for (int i = 0; i < filter.size(); ++i) {
      Filter nudged = filter;
      nudged.Shift(1e-6 * Eigen::VectorXd::Unit(filter.size(), i));
      const Eigen::VectorXd slope = (value(nudged) - value(filter)) / 1e-6;
      EXPECT_LT((slope - jacobian.col(i)).norm(), 1e-3 + 0.02 * slope.norm())
          << i;
    }
  }

  const std::vector<inertial::Interval> intervals =
      std::vector(50, inertial::Interval{0.01, {0.3, -0.2, 0.5}, {1, 2, 9}});
  Filter filter =
      Filter({}, {}, {{MakePose({2, 1, 0.5}, 0.1, 0.2, 0.7)}}, intervals);
  Viewpoint earlier;
};

TEST_F(FilterTest, TheVelocitysJacobianMatchesFiniteDifferences) {
  Forecast<3> forecast;
  filter.RadarVelocity(0, Now(filter), forecast);
  ExpectJacobian(forecast.jacobian, [&](const Filter& nudged) {
    Forecast<3> unused;
    return nudged.RadarVelocity(0, Now(nudged), unused);
  });
}

TEST_F(FilterTest, TheMotionsJacobianMatchesFiniteDifferences) {
  Forecast<6> forecast;
  const Isometry3d motion =
      filter.RadarMotion(0, earlier, Now(filter), &forecast);
  ExpectJacobian(forecast.jacobian, [&](const Filter& nudged) {
    const Isometry3d change =
        nudged.RadarMotion(0, earlier, Now(nudged)) * motion.inverse();
    return (Vector6d() << change.translation(), RotationLog(change.linear()))
        .finished();
  });
}

TEST_F(FilterTest, EndingAStepChangesNothingThatAScanCanSee) {
  Forecast<6> before;
  Forecast<6> after;
  filter.RadarMotion(0, earlier, Now(filter), &before);
  filter.EndStep();
  filter.RadarMotion(0, earlier, Now(filter), &after);
  EXPECT_TRUE(after.covariance.isApprox(before.covariance, 1e-9));
}

// Automotive radars and an IMU on a body of constant velocity.
class Drive {
 public:
  // `spoil` may change a sample, or drop it by returning false.
  using Spoil =
      std::function<bool(double time_s, Vector3d& rate, Vector3d& force)>;

  Drive(const Vector3d& velocity, int scans, const Spoil& spoil,
        size_t num_radars = 5) {
    sensors.resize(num_radars);
    std::mt19937 random(1);  // NOLINT
    std::normal_distribution<double> normal;
    int64_t stamp_ns = -kTestPeriodNs;
    for (Frame& scan :
         radar_targets::TestScene(0.5).Drive(sensors, velocity, scans)) {
      for (; stamp_ns <= scan.stamp_ns() + kTestPeriodNs;
           stamp_ns += 10'000'000) {
        const auto noise = [&] {
          return Vector3d{normal(random), normal(random), normal(random)};
        };
        Vector3d rate = Vector3d(0, 0, velocity.z()) + 0.002 * noise();
        Vector3d force =
            Vector3d(0, velocity.x() * velocity.z(), 9.81) + 0.02 * noise();
        if (spoil(NsToSeconds(stamp_ns), rate, force))
          AddSample(stamp_ns, rate, force);
      }
      frames.push_back(std::move(scan));
    }
    Sensor& imu = sensors.emplace_back();
    imu.set_name("imu");
    imu.set_kind(Sensor::IMU);
    imu.set_rate_hz(100);
  }

  std::vector<Estimate> Run(const OptionValues& options = {}) const {
    return radar_targets::RunMethod("radar-inertial", sensors, frames, options);
  }

  std::vector<Sensor> sensors = radar_targets::FiveTestRadars();
  std::vector<Frame> frames;

 private:
  void AddSample(int64_t stamp_ns, const Vector3d& rate,
                 const Vector3d& force) {
    Frame& frame = frames.emplace_back();
    frame.set_sensor("imu");
    frame.set_stamp_ns(stamp_ns);
    ImuSample& sample = *frame.mutable_imu_samples()->add_samples();
    sample.set_stamp_ns(stamp_ns);
    for (const auto& [from, to] :
         {std::pair(rate, sample.mutable_angular_velocity_rad_per_s()),
          {force, sample.mutable_specific_force_m_per_s2()}}) {
      to->set_x(from.x());
      to->set_y(from.y());
      to->set_z(from.z());
    }
  }
};

bool Sound(double /*time_s*/, Vector3d& /*rate*/, Vector3d& /*force*/) {
  return true;
}

bool Biased(double /*time_s*/, Vector3d& rate, Vector3d& /*force*/) {
  rate.z() += 0.008;
  return true;
}

double SumOf(const std::vector<Estimate>& estimates, const std::string& name) {
  double sum = 0;
  for (const Estimate& each : estimates) sum += each.diagnostics().at(name);
  return sum;
}

TEST(RadarInertial, LearnsTheGyroscopesBiasFromOneRadarsMatches) {
  const Vector3d velocity(10, 0, 0);
  const Drive drive(velocity, 130, Biased, 1);
  const Estimate last = drive.Run().back();
  EXPECT_NEAR(last.diagnostics().at("gyroscope_bias_rad_per_s.z"), 0.008, 1e-3);
  EXPECT_LT(PositionErrorM(last, velocity), 1);
}

TEST(RadarInertial, StandsStillButNotWhileItCreepsOrTurns) {
  const std::vector<Estimate> still = Drive({0, 0, 0}, 60, Biased).Run();
  EXPECT_GT(SumOf(still, "standing"), 50);
  EXPECT_LT(PositionErrorM(still.back(), {0, 0, 0}), 0.01);
  EXPECT_LT(std::abs(YawOf(ToPlane(FromProto(still.back().world_from_body())))),
            DegToRad(0.05));
  for (const Vector3d& velocity : {Vector3d(0.1, 0, 0), Vector3d(0, 0, 0.05)})
    EXPECT_EQ(SumOf(Drive(velocity, 60, Sound).Run(), "standing"), 0);
}

TEST(RadarInertial, CrossesAGapInTheImuAndReportsIt) {
  const Vector3d velocity(8, 0, 0.2);
  for (const double from_s : {-1.0, 1.0}) {
    const std::vector<Estimate> estimates =
        Drive(velocity, 70, [&](double time_s, Vector3d&, Vector3d&) {
          return time_s < from_s || time_s > 4;
        }).Run();
    EXPECT_NEAR(SumOf(estimates, "imu_gap_s"), 4 - std::max(from_s, 0.0), 0.1);
    EXPECT_LT(PositionErrorM(estimates.back(), velocity), 0.6) << from_s;
  }
}

TEST(RadarInertial, LeavesASaturatedAxisToTheScansAndReportsIt) {
  const Vector3d velocity(5, 0, 0.9);
  const std::vector<Estimate> estimates =
      Drive(velocity, 50, [](double, Vector3d& rate, Vector3d&) {
        rate.z() = 0.6;
        return true;
      }).Run();
  EXPECT_GT(SumOf(estimates, "imu_saturated_s"), 3.5);
  EXPECT_LT(PositionErrorM(estimates.back(), velocity), 0.3);
}

TEST(RadarInertial, NeedsNoAccelerometer) {
  const Vector3d velocity(8, 0, 0.2);
  Drive drive(velocity, 70, Sound);
  drive.sensors.back().mutable_imu()->set_gyroscope_only(true);
  EXPECT_LT(PositionErrorM(drive.Run().back(), velocity), 0.3);
}

TEST(RadarInertial, DoubtsAnImuThatContradictsTheScansAndDoesNotFlyAway) {
  const Vector3d velocity(8, 0, 0);
  const std::vector<Estimate> estimates =
      Drive(velocity, 130, [](double time_s, Vector3d&, Vector3d& force) {
        if (time_s > 1) force.x() += 15 * std::sin(4 * time_s);
        return true;
      }).Run();
  EXPECT_LT(std::ranges::count(estimates, Estimate::TRACKED, &Estimate::status),
            65);
  EXPECT_LT(PositionErrorM(estimates.back(), velocity), 8);
}

TEST(RadarInertial, SparseRadarsDoNotVouchForAWrongImuAgainstARichOne) {
  const Vector3d velocity(8, 0, 0);
  Drive drive(velocity, 130, [](double time_s, Vector3d&, Vector3d& force) {
    if (time_s > 1) force.x() += 20;
    return true;
  });
  // What lies abeam has no Doppler, whatever the speed.
  for (Frame& frame : drive.frames) {
    if (!frame.has_radar_targets() || frame.sensor() == drive.sensors[0].name())
      continue;
    const Isometry3d radar_from_body =
        FromProto(
            std::ranges::find(drive.sensors, frame.sensor(), &Sensor::name)
                ->body_from_sensor())
            .inverse();
    auto& targets = *frame.mutable_radar_targets()->mutable_targets();
    targets.DeleteSubrange(4, targets.size() - 4);
    for (RadarTarget& target : targets) {
      target.set_x_m(10 * radar_from_body(0, 1));
      target.set_y_m(10 * radar_from_body(1, 1));
      target.set_doppler_m_per_s(0);
    }
  }
  EXPECT_LT(PositionErrorM(drive.Run().back(), velocity), 15);
}

TEST(RadarInertial, AnswersAbsurdInputAndAnHourOfSilence) {
  Drive drive({8, 0, 0}, 30, Sound);
  Drive wild({8, 0, 0}, 30, [](double time_s, Vector3d& rate, Vector3d& force) {
    rate.x() = force.y() = 9e4 * std::sin(50 * time_s);
    return true;
  });
  EXPECT_EQ(wild.Run({{"delay_scans", "0"}}).size(), 30);
  for (Frame& frame : drive.frames) {
    if (frame.stamp_ns() > 1e9)
      frame.set_stamp_ns(frame.stamp_ns() + 3'600'000'000'000);
  }
  std::erase_if(drive.frames, [](const Frame& frame) {
    return frame.has_imu_samples() && frame.stamp_ns() > 1e9;
  });
  const std::vector<Estimate> resumed = drive.Run();
  EXPECT_NE(resumed[13].status(), Estimate::TRACKED);
  EXPECT_EQ(resumed.back().status(), Estimate::TRACKED);
  std::erase_if(drive.frames, std::mem_fn(&Frame::has_imu_samples));
  drive.frames = radar_targets::WithExtremeTargets(drive.frames);
  EXPECT_EQ(drive.Run().size(), 30);
}

}  // namespace
}  // namespace odobench::radar_inertial
