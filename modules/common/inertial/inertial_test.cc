#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <span>
#include <vector>

#include "gtest/gtest.h"
#include "modules/common/geometry.h"
#include "modules/common/inertial/imu_buffer.h"
#include "modules/common/inertial/imu_noise.h"
#include "modules/common/inertial/propagation.h"
#include "modules/common/inertial/rotation_track.h"

namespace odobench::inertial {
namespace {

using Eigen::Vector3d;

constexpr int64_t kMs = 1'000'000;

Propagation Propagate(const State& start, std::span<const Interval> intervals,
                      const ImuNoise& noise) {
  Propagation propagation = {start};
  for (const Interval& interval : intervals) propagation.Add(interval, noise);
  return propagation;
}

Vector3d Gaussian(std::mt19937& random, double sigma) {
  std::normal_distribution<double> normal(0, sigma);
  return {normal(random), normal(random), normal(random)};
}

std::vector<Interval> RandomIntervals(std::mt19937& random) {
  std::vector<Interval> intervals(12);
  for (Interval& interval : intervals)
    interval = {0.02, Gaussian(random, 2), Gaussian(random, 8)};
  return intervals;
}

State RandomState(std::mt19937& random) {
  StateVector change;
  for (int part = 0; part < kStateSize; part += 3)
    change.segment<3>(part) = Gaussian(random, 0.7);
  return State().Plus(change);
}

// At 100 Hz for a second. `rate_at` gives NaN for a lost sample.
ImuBuffer Record(const std::function<Vector3d(double time_s)>& rate_at) {
  Sensor imu;
  imu.set_rate_hz(100);
  ImuSamples samples;
  for (int i = 0; i <= 100; ++i) {
    const Vector3d rate = rate_at(i / 100.0);
    if (rate.hasNaN()) continue;
    ImuSample& sample = *samples.add_samples();
    sample.set_stamp_ns(10 * kMs * i);
    sample.mutable_angular_velocity_rad_per_s()->set_x(rate.x());
    sample.mutable_angular_velocity_rad_per_s()->set_y(rate.y());
    sample.mutable_angular_velocity_rad_per_s()->set_z(rate.z());
  }
  ImuBuffer buffer(imu);
  buffer.Add(samples);
  return buffer;
}

Outage WholeOutage(const ImuBuffer& buffer) {
  return OutageOf(buffer.Between(0, 1000 * kMs));
}

TEST(ImuBuffer, IntegratesARampExactlyBetweenAnyTimes) {
  ImuBuffer buffer = Record([](double t) { return Vector3d(0, 0, 2 * t); });
  buffer.DropBefore(123 * kMs);
  EXPECT_EQ(buffer.size(), 89);
  const RotationTrack track(buffer.Between(123 * kMs, 777 * kMs),
                            Vector3d::Zero(), {});
  EXPECT_NEAR(RotationLog(track.whole().start_from_imu).z(),
              0.777 * 0.777 - 0.123 * 0.123, 1e-12);
  EXPECT_NEAR(RotationLog(track.At(0.277).start_from_imu).z(),
              0.4 * 0.4 - 0.123 * 0.123, 1e-12);
  EXPECT_TRUE(buffer.Between(500 * kMs, 500 * kMs).empty());
}

TEST(ImuBuffer, KnowsGapsButForgivesALostSample) {
  const ImuBuffer buffer = Record([](double t) {
    const bool is_lost = (t > 0.305 && t < 0.595) || t == 0.8;
    return Vector3d(is_lost ? NAN : t, 0, 0);
  });
  EXPECT_NEAR(WholeOutage(buffer).gap_s, 0.3, 1e-9);
  const Interval inside = buffer.Between(400 * kMs, 410 * kMs).at(0);
  EXPECT_FALSE(inside.rate_measured.any() || inside.force_measured.any());
  EXPECT_NEAR(inside.rate_rad_per_s.x(), 0.405, 1e-9);
  EXPECT_EQ(OutageOf(buffer.Between(-10 * kMs, 0)).gap_s, 0);
  EXPECT_NEAR(OutageOf(buffer.Between(1000 * kMs, 1500 * kMs)).gap_s, 0.475,
              0.01);
  EXPECT_NEAR(WholeOutage(ImuBuffer(Sensor())).gap_s, 1, 1e-9);
  EXPECT_LE(buffer.Between(2000 * kMs, 1'000'000'000 * kMs).size(), 100);
}

TEST(ImuBuffer, FindsTheSaturatedAxisOnly) {
  const auto swing = [](double limit) {
    return Record([=](double t) {
      return Vector3d(t, std::clamp(4 * std::sin(2 * kPi * t), -limit, limit),
                      0);
    });
  };
  EXPECT_NEAR(WholeOutage(swing(2)).saturated_s, 2.0 / 3, 0.03);
  const Interval peak = swing(2).Between(750 * kMs, 760 * kMs).at(0);
  EXPECT_TRUE((peak.rate_measured == AxisFlags(true, false, true)).all());
  EXPECT_EQ(WholeOutage(swing(5)).saturated_s, 0);
  const ImuBuffer steady = Record([](double) { return Vector3d(0, 0, 2); });
  EXPECT_EQ(WholeOutage(steady).saturated_s, 0);
}

TEST(ImuNoise, TakesWhatIsDescribedAndDoubtsGuesses) {
  ImuDescription description;
  description.set_gyroscope_noise_rad_per_sqrt_s(0.5);
  const ImuNoise noise = NoiseOf(
      description,
      {.accelerometer_bias_m_per_s2 = 7, .guessed_rate_rad_per_sqrt_s = 3});
  EXPECT_EQ(noise.accelerometer_bias_m_per_s2, 7);
  EXPECT_EQ(noise.OfRate({.rate_measured = {true, false, true}}),
            Vector3d(0.25, 9, 0.25));
}

TEST(Propagate, FollowsACircle) {
  // 5 m/s on a radius of 10 m, for 2 s.
  const std::vector<Interval> intervals(
      400, {0.005, {0, 0, 0.5}, {0, 2.5, kGravityMPerS2}});
  const State end =
      Propagate({.velocity_m_per_s = {5, 0, 0}}, intervals, {}).state;
  EXPECT_LT((end.world_from_imu.translation() -
             10 * Vector3d(std::sin(1), 1 - std::cos(1), 0))
                .norm(),
            1e-4);
}

TEST(Advance, IsUndoneByANegativeDuration) {
  std::mt19937 random(1);
  const State start = RandomState(random);
  Interval interval = RandomIntervals(random)[0];
  const State end = Advance(start, interval);
  interval.duration_s *= -1;
  EXPECT_LT(Advance(end, interval).Minus(start).norm(), 1e-12);
}

TEST(Jacobians, MatchFiniteDifferences) {
  constexpr double kStep = 1e-6;
  for (int seed = 0; seed < 5; ++seed) {
    std::mt19937 random(seed);
    const State start = RandomState(random);
    const std::vector<Interval> intervals = RandomIntervals(random);
    const Propagation whole = Propagate(start, intervals, {});
    for (int i = 0; i < kStateSize; ++i) {
      const State moved =
          Propagate(start.Plus(kStep * StateVector::Unit(i)), intervals, {})
              .state;
      EXPECT_LT(
          (moved.Minus(whole.state) / kStep - whole.transition.col(i)).norm(),
          1e-5)
          << i;
    }
    const auto turn_with = [&](const Vector3d& change) {
      return RotationTrack(intervals, start.gyroscope_bias_rad_per_s + change,
                           {})
          .At(0.171);
    };
    const Turn turn = turn_with(Vector3d::Zero());
    for (int i = 0; i < 3; ++i) {
      const Vector3d change_rad =
          RotationLog(turn_with(kStep * Vector3d::Unit(i)).start_from_imu *
                      turn.start_from_imu.transpose());
      EXPECT_LT((change_rad / kStep - turn.by_bias_s.col(i)).norm(), 1e-6);
    }
  }
}

TEST(Covariances, MatchNoisyRuns) {
  constexpr int kRuns = 1000;
  const ImuNoise noise = {.gyroscope_noise_rad_per_sqrt_s = 0.01,
                          .gyroscope_bias_walk_rad_per_s = 0,
                          .accelerometer_bias_walk_m_per_s2 = 0};
  std::mt19937 random(1);
  const std::vector<Interval> intervals = RandomIntervals(random);
  const Propagation exact = Propagate({}, intervals, noise);
  const Eigen::Matrix<double, 9, 9> information =
      exact.noise.topLeftCorner<9, 9>().inverse();
  double nees = 0;
  for (int run = 0; run < kRuns; ++run) {
    State state;
    for (Interval interval : intervals) {
      const double per_sample = 1 / std::sqrt(interval.duration_s);
      interval.rate_rad_per_s +=
          Gaussian(random, per_sample * noise.gyroscope_noise_rad_per_sqrt_s);
      interval.force_m_per_s2 += Gaussian(
          random, per_sample * noise.accelerometer_noise_m_per_s_sqrt_s);
      state = Advance(state, interval);
    }
    const Eigen::Matrix<double, 9, 1> error =
        state.Minus(exact.state).head<9>();
    nees += error.dot(information * error) / 9 / kRuns;
  }
  EXPECT_NEAR(nees, 1, 0.1);
  EXPECT_TRUE(RotationTrack(intervals, Vector3d::Zero(), noise)
                  .whole()
                  .covariance_rad2.isApprox(
                      exact.noise.block<3, 3>(kRotation, kRotation)));
}

}  // namespace
}  // namespace odobench::inertial
