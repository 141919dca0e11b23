#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "Eigen/Cholesky"
#include "modules/api/registry.h"
#include "modules/common/geometry.h"
#include "modules/lio/test_walk.h"
#include "tools/testing/testing.h"

namespace odobench::lio {
namespace {

using Eigen::Isometry3d;
using Eigen::Vector3d;

// A recording, and what the method made of it.
class Outcome {
 public:
  explicit Outcome(const Recording& recording)
      : truth_(recording.world_from_body) {
    const auto odometry = CreateOdometry("lio", recording.rig).value();
    const auto keep = [&](const std::vector<Estimate>& ready) {
      estimates_.insert(estimates_.end(), ready.begin(), ready.end());
    };
    for (const Frame& frame : recording.frames)
      keep(odometry->AddFrame(frame).value());
    keep(odometry->Flush().value());
  }

  // Over the sweeps from `first` on, after a rigid fit.
  double AteM(int first = 0) const {
    const int count = truth_.size() - first;
    Eigen::MatrixXd estimated(3, count), truth(3, count);
    for (int i = 0; i < count; ++i) {
      estimated.col(i) = PoseAt(first + i).translation();
      truth.col(i) = truth_[first + i].translation();
    }
    const Isometry3d fit(
        Eigen::Matrix4d(Eigen::umeyama(estimated, truth, false)));
    double sum_m2 = 0;
    for (int i = 0; i < count; ++i)
      sum_m2 += (fit * Vector3d(estimated.col(i)) - truth.col(i)).squaredNorm();
    return std::sqrt(sum_m2 / count);
  }

  double Anees() const {
    double sum = 0;
    for (size_t i = 1; i < truth_.size(); ++i) {
      const Isometry3d step = PoseAt(i - 1).inverse() * PoseAt(i);
      const Isometry3d truth = truth_[i - 1].inverse() * truth_[i];
      Eigen::Matrix<double, 6, 1> error;
      error << step.translation() - truth.translation(),
          RotationLog(step.linear() * truth.linear().transpose());
      const Eigen::Matrix<double, 6, 6> covariance(
          estimates_[i].step_covariance().matrix().data());
      sum += error.dot(covariance.llt().solve(error));
    }
    return sum / (6 * (truth_.size() - 1));
  }

  int Count(Estimate::Status status) const {
    return std::ranges::count(estimates_, status, &Estimate::status);
  }
  Estimate::Status StatusAt(int sweep) const {
    return estimates_.at(sweep).status();
  }
  double Last(const std::string& name) const {
    return estimates_.back().diagnostics().at(name);
  }
  double LastSigmaM() const {
    const Eigen::Matrix<double, 6, 6> covariance(
        estimates_.back().step_covariance().matrix().data());
    return std::sqrt(covariance.diagonal().head<3>().sum());
  }
  double Sum(const std::string& name) const {
    double sum = 0;
    for (const Estimate& estimate : estimates_)
      sum += estimate.diagnostics().at(name);
    return sum;
  }

 private:
  Isometry3d PoseAt(int sweep) const {
    return FromProto(estimates_.at(sweep).world_from_body());
  }

  std::vector<Isometry3d> truth_;
  std::vector<Estimate> estimates_;
};

auto IsCredible() { return testing::AllOf(testing::Gt(0.4), testing::Lt(2.5)); }

Frame& SweepOf(Recording& recording, int sweep) {
  return *std::ranges::find_if(recording.frames, [&](const Frame& frame) {
    return frame.has_point_cloud() &&
           frame.stamp_ns() == SecondsToNs(sweep / 10.0);
  });
}

cloud::BodyPath Driving(double speed_m_per_s) {
  return [=](double time_s) {
    return MakePose({speed_m_per_s * time_s, 0, 1.8}, 0, 0, 0);
  };
}

TEST(LioTest, FollowsAFastSwingAndFindsTheBiases) {
  const Walk walk;
  const Outcome outcome(Record(walk));
  EXPECT_LT(outcome.AteM(), 0.004);
  EXPECT_THAT(outcome.Anees(), IsCredible());
  EXPECT_EQ(outcome.Count(Estimate::TRACKED), 140);
  for (int i = 0; i < 3; ++i) {
    const std::string axis(1, "xyz"[i]);
    EXPECT_NEAR(outcome.Last("gyroscope_bias_" + axis + "_rad_per_s"),
                walk.bias_rad_per_s[i], 5e-4);
    EXPECT_NEAR(outcome.Last("accelerometer_bias_" + axis + "_m_per_s2"),
                walk.bias_m_per_s2[i], 0.025);
  }
  EXPECT_EQ(outcome.Sum("imu_gap_s") + outcome.Sum("imu_saturated_s"), 0);
}

TEST(LioTest, HoldsWhileOnlyTheFloorIsSeenAndSaysSo) {
  const Outcome outcome(Record({.duration_s = 7, .only_floor = {4, 6}}));
  EXPECT_LT(outcome.AteM(), 0.027);
  EXPECT_THAT(outcome.Anees(), IsCredible());
  for (int sweep = 40; sweep < 60; ++sweep)
    EXPECT_EQ(outcome.StatusAt(sweep), Estimate::DEGENERATE) << sweep;
  EXPECT_GE(outcome.Count(Estimate::TRACKED), 49);
  EXPECT_EQ(outcome.Sum("imu_set_aside"), 0);
}

TEST(LioTest, PredictsThroughASecondOfEmptySweeps) {
  Recording recording = Record({.duration_s = 5});
  for (int sweep = 30; sweep < 40; ++sweep)
    SweepOf(recording, sweep).mutable_point_cloud()->Clear();
  const Outcome outcome(recording);
  EXPECT_LT(outcome.AteM(), 0.01);
  EXPECT_EQ(outcome.Count(Estimate::PREDICTED), 10);
}

TEST(LioTest, CrossesAGapInTheImuOnTheSweepsAlone) {
  const Outcome outcome(Record({.duration_s = 5, .imu_gap = {2, 4}}));
  EXPECT_LT(outcome.AteM(), 0.015);
  EXPECT_NEAR(outcome.Sum("imu_gap_s"), 2, 0.06);
  EXPECT_THAT(outcome.Anees(), IsCredible());
}

TEST(LioTest, StartsBeforeTheImuDoes) {
  const Outcome outcome(Record({.duration_s = 3, .imu_gap = {-1, 1}}));
  EXPECT_LT(outcome.AteM(), 0.03);
}

TEST(LioTest, TakesASaturatedAxisFromTheSweeps) {
  const Outcome outcome(Record({.duration_s = 4, .range_rad_per_s = 1.5}));
  EXPECT_LT(outcome.AteM(), 0.01);
  EXPECT_GT(outcome.Sum("imu_saturated_s"), 1.5);
}

TEST(LioTest, MakesDoWithAGyroscope) {
  Recording recording = Record({.duration_s = 3});
  recording.rig.mutable_sensors(1)->mutable_imu()->set_gyroscope_only(true);
  EXPECT_LT(Outcome(recording).AteM(), 0.01);
}

TEST(LioTest, FindsTheLagOfTheImusClock) {
  for (const double lag_s : {-0.03, 0.06}) {
    Recording recording = Record({.duration_s = 4});
    for (Frame& frame : recording.frames) {
      if (!frame.has_imu_samples()) continue;
      frame.set_stamp_ns(frame.stamp_ns() + SecondsToNs(lag_s));
      for (ImuSample& sample : *frame.mutable_imu_samples()->mutable_samples())
        sample.set_stamp_ns(sample.stamp_ns() + SecondsToNs(lag_s));
    }
    const Outcome outcome(recording);
    EXPECT_NEAR(outcome.Last("imu_clock_ahead_s"), lag_s, 0.002);
    EXPECT_LT(outcome.AteM(), 0.02);
  }
}

TEST(LioTest, FindsAnImuThatIsTurnedByADegree) {
  Recording recording = Record({.duration_s = 5});
  Pose& mounting =
      *recording.rig.mutable_sensors(1)->mutable_body_from_sensor();
  mounting =
      ToProto(FromProto(mounting) *
              MakePose(Vector3d::Zero(), DegToRad(0.6), DegToRad(0.8), 0));
  const Outcome outcome(recording);
  EXPECT_NEAR(outcome.Last("imu_turned_deg"), 1, 0.1);
  EXPECT_LT(outcome.AteM(), 0.004);
}

TEST(LioTest, SetsAsideAnImuThatIsDescribedUpsideDown) {
  Recording recording = Record({.duration_s = 4});
  Pose& mounting =
      *recording.rig.mutable_sensors(1)->mutable_body_from_sensor();
  mounting =
      ToProto(FromProto(mounting) * MakePose(Vector3d::Zero(), kPi, 0, 0));
  const Outcome outcome(recording);
  EXPECT_LT(outcome.AteM(), 0.03);
  EXPECT_GE(outcome.Sum("imu_set_aside"), 35);
}

TEST(LioTest, TakesBackAGyroscopeThatHasRecovered) {
  Recording recording = Record({.duration_s = 5});
  for (Frame& frame : recording.frames) {
    if (!frame.has_imu_samples()) continue;
    for (ImuSample& sample : *frame.mutable_imu_samples()->mutable_samples()) {
      if (Span{2, 3}.Holds(NsToSeconds(sample.stamp_ns())))
        sample.mutable_angular_velocity_rad_per_s()->Clear();
    }
  }
  const Outcome outcome(recording);
  EXPECT_LT(outcome.AteM(), 0.03);
  EXPECT_GT(outcome.Sum("imu_set_aside"), 0);
  EXPECT_EQ(outcome.Last("imu_set_aside"), 0);
}

TEST(LioTest, StartsAtAnySpeedEitherWay) {
  for (const double speed_m_per_s : {-12, 0, 30}) {
    const Outcome outcome(Record({.world = cloud::Street(),
                                  .path = Driving(speed_m_per_s),
                                  .duration_s = 1}));
    EXPECT_LT(outcome.AteM(), 0.02) << speed_m_per_s;
  }
}

// Scan lines span false walls, which fill up as the estimate stands.
TEST(LioTest, DoubtsEveryStepAlongACorridor) {
  for (const int speed_m_per_s : {1, 3, 6}) {
    for (const int seed : {1, 59}) {
      const Outcome outcome(Record({.world = cloud::Corridor(),
                                    .path = Driving(speed_m_per_s),
                                    .duration_s = 2,
                                    .seed = seed}));
      EXPECT_EQ(outcome.Count(Estimate::DEGENERATE), 19) << speed_m_per_s;
      EXPECT_LT(outcome.Anees(), 2.5) << speed_m_per_s;
    }
  }
}

TEST(LioTest, StaysUnsureOfItsSpeedWhileSwungAlongACorridor) {
  const Outcome outcome(Record(
      {.world = cloud::Corridor(), .path = Swinging(40), .duration_s = 5}));
  EXPECT_LT(outcome.Anees(), 2.5);
  // The speed's first sigma makes 1.5 m a step, and nothing has measured it.
  EXPECT_GT(outcome.LastSigmaM(), 1.4);
}

TEST(LioTest, MakesUpNoSpeedAlongACorridor) {
  const Outcome outcome(Record(
      {.world = cloud::Corridor(), .path = Driving(0), .duration_s = 1.5}));
  EXPECT_LT(outcome.AteM(), 0.1);
}

TEST(LioTest, DoubtsASweepFromElsewhereAndRecovers) {
  Recording recording = Record({.duration_s = 4});
  *SweepOf(recording, 30).mutable_point_cloud() =
      SweepOf(recording, 3).point_cloud();
  const Outcome outcome(recording);
  EXPECT_NE(outcome.StatusAt(30), Estimate::TRACKED);
  EXPECT_LT(outcome.AteM(/*first=*/32), 0.01);
}

}  // namespace
}  // namespace odobench::lio
