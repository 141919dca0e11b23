#include "harness/imu_check/findings.h"

#include <cmath>
#include <string>
#include <vector>

#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench::imu_check {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

struct Deaf : Odometry {
  Deaf(const Rig& /*rig*/, const Vector3& /*options*/,
       const RunContext& /*context*/) {}
  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame /*frame*/) override {
    return std::vector<Estimate>();
  }
};

// Two seconds of a lidar without point times, clockwise from its left.
struct Recording {
  double yaw_rad_per_s = 0.5;
  double force = 9.8;
  bool deskewed = false;
  bool ring_by_ring = false;
};

Frame Sweep(int index, bool ring_by_ring) {
  Frame frame;
  frame.set_sensor("lidar");
  frame.set_stamp_ns(SecondsToNs(0.1 * index));
  PointCloud& cloud = *frame.mutable_point_cloud();
  for (int i = 0; i < 72; ++i) {
    const int column = ring_by_ring ? i % 36 : i / 2;
    const double rad = DegToRad(90 - 10 * column);
    for (const double m : {std::cos(rad), std::sin(rad), 0.0})
      cloud.add_xyz_m(10 * m);
    cloud.add_ring(ring_by_ring ? i / 36 : i % 2);
  }
  return frame;
}

RunResult Judge(const Recording& recording) {
  Sequence sequence;
  sequence.set_dataset("rosbag");
  Sensor& lidar = *sequence.add_streams()->mutable_sensor();
  lidar.set_name("lidar");
  lidar.set_rate_hz(10);
  lidar.mutable_lidar()->set_deskewed(recording.deskewed);
  Sensor& imu = *sequence.add_streams()->mutable_sensor();
  imu.set_name("imu");
  imu.set_kind(Sensor::IMU);
  Rig rig;
  *rig.add_sensors() = lidar;
  *rig.add_sensors() = imu;
  Frame samples;
  samples.set_sensor("imu");
  for (int i = 0; i < 200; ++i) {
    ImuSample& sample = *samples.mutable_imu_samples()->add_samples();
    sample.set_stamp_ns(SecondsToNs(0.01 * i));
    sample.mutable_angular_velocity_rad_per_s()->set_z(recording.yaw_rad_per_s);
    sample.mutable_specific_force_m_per_s2()->set_z(recording.force);
  }
  Record record;
  const Method method = DefineMethod<Deaf, Vector3>(
      {.inputs = {{Sensor::LIDAR},
                  {.kind = Sensor::IMU, .gyroscope_suffices = true}}});
  const auto odometry =
      Watched(method, record).create(rig, Vector3(), {}).value();
  EXPECT_OK(odometry->AddFrame(samples).status());
  for (int i = 0; i < 19; ++i)
    EXPECT_OK(odometry->AddFrame(Sweep(i, recording.ring_by_ring)).status());
  RunResult result;
  ReportImu(sequence, sequence.streams(1), record, std::nullopt, result);
  ReportUntimedSweeps(sequence, sequence.streams(0), record, result);
  return result;
}

std::string OnlyExplanation(const Recording& recording) {
  const RunResult result = Judge(recording);
  return result.diagnoses_size() == 1 ? result.diagnoses(0).explanation() : "";
}

TEST(FindingsTest, MissingPointTimesMatterOnlyWhenTheLidarTurns) {
  EXPECT_THAT(OnlyExplanation({}), HasSubstr("turns of 2.9 degrees"));
  EXPECT_EQ(Judge({.yaw_rad_per_s = 0.05}).diagnoses_size(), 0);
  EXPECT_EQ(Judge({.deskewed = true}).diagnoses_size(), 0);
}

TEST(FindingsTest, OnlyTheOrderOfFiringShowsWhereASweepStarts) {
  EXPECT_THAT(OnlyExplanation({}),
              HasSubstr("sweep_start_deg: 90 clockwise: true"));
  EXPECT_THAT(
      OnlyExplanation({.ring_by_ring = true}),
      testing::AllOf(HasSubstr("no times"), Not(HasSubstr("sensor {"))));
}

TEST(FindingsTest, TheForcesSizeShowsTheirUnit) {
  EXPECT_THAT(OnlyExplanation({.force = 1, .deskewed = true}),
              HasSubstr("force_unit: G"));
  EXPECT_THAT(OnlyExplanation({.force = 96, .deskewed = true}),
              HasSubstr("force_unit: M_PER_S2"));
  EXPECT_THAT(OnlyExplanation({.force = 0.3, .deskewed = true}),
              HasSubstr("gyroscope_only: true"));
}

TEST(FindingsTest, ASlightLagIsOnlyAWarning) {
  Sequence sequence;
  const Stream& imu = *sequence.add_streams();
  const auto report = [&](double offset_s, double misfit_deg) {
    RunResult result;
    ReportImu(sequence, imu, {.imu = "imu"},
              Disagreement{{DegToRad(misfit_deg)},
                           Explanation{SecondsToNs(offset_s)}},
              result);
    return result;
  };
  EXPECT_EQ(report(0.03, 0.2).diagnoses_size(), 0);
  EXPECT_THAT(report(0.03, 0.2).warnings(),
              testing::ElementsAre(HasSubstr("clock_offset_s: -0.030")));
  EXPECT_EQ(report(0.3, 0.2).diagnoses(0).fault(), "imu-clock");
  EXPECT_EQ(report(0.03, 2).diagnoses(0).fault(), "imu-clock");
}

}  // namespace
}  // namespace odobench::imu_check
