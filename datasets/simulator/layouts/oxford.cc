// Oxford Radar RobotCar. Its frames have x forward, y right and z down.

#include <cmath>
#include <functional>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "datasets/simulator/layouts/layout.h"
#include "datasets/simulator/layouts/writing.h"
#include "datasets/simulator/sensors/models.h"
#include "datasets/simulator/world/random.h"
#include "modules/api/status.h"
#include "modules/common/geometry.h"

namespace odobench::simulator {
namespace {

namespace fs = std::filesystem;

// 2019-01-01, before any real drive.
constexpr int64_t kEpochUs = 1'546'300'800'000'000;

// The stamps of a scan's first and last rows.
struct Stamps {
  int64_t middle_us() const { return first_us + (last_us - first_us + 1) / 2; }

  int64_t first_us;
  int64_t last_us;
};

// The antenna turns steadily, but rows are stamped as they reach the computer:
// real scans seem to last from 247 to 253 ms.
Stamps StampsOfScan(const World& world, const Schedule& scans, int index) {
  constexpr double kHalfScanUs = 124'687.5;
  constexpr double kJitterUs = 1500;
  Random random(world.seed(), "radar stamps", index);
  const int64_t middle_us = kEpochUs + scans.TimeUs(index);
  return {middle_us + std::llround(random.Normal(kJitterUs) - kHalfScanUs),
          middle_us + std::llround(random.Normal(kJitterUs) + kHalfScanUs)};
}

// Like a scan, a sweep is named for its start.
int64_t NameOfSweep(const Schedule& sweeps, int index) {
  constexpr int64_t kHalfSweepUs = 25'000;
  return kEpochUs + sweeps.TimeUs(index) - kHalfSweepUs;
}

absl::Status WriteNames(const fs::path& folder, const std::string& sensor,
                        int count, const std::function<int64_t(int)>& name_of) {
  return WriteLines(folder / (sensor + ".timestamps"), count,
                    [&](int i) { return absl::StrCat(name_of(i), " 1"); });
}

// Each row is the later scan's pose in the earlier one's frame.
absl::Status WriteTruth(const Recording& recording, const Schedule& scans) {
  const World& world = recording.world;
  const Eigen::Isometry3d mount =
      FromProto(OxfordRadar().sensor.body_from_sensor());
  const auto pose_at = [&](const Stamps& scan) {
    return ToPlane(
        world.motion().world_from_body((scan.middle_us() - kEpochUs) / 1e6) *
        mount);
  };
  const auto line = [&](int i) -> std::string {
    if (i == 0) {
      return "source_timestamp,destination_timestamp,x,y,z,roll,pitch,yaw,"
             "source_radar_timestamp,destination_radar_timestamp";
    }
    const Stamps later = StampsOfScan(world, scans, i);
    const Stamps earlier = StampsOfScan(world, scans, i - 1);
    const Eigen::Isometry2d step = pose_at(earlier).inverse() * pose_at(later);
    return absl::StrFormat(
        "%d,%d,%.6f,%.6f,0.000000,0.000000,0.000000,%.6f,%d,%d",
        later.middle_us(), earlier.middle_us(), step.translation().x(),
        -step.translation().y(), -YawOf(step), later.first_us,
        earlier.first_us);
  };
  return WriteLines(recording.folder / "gt/radar_odometry.csv", scans.size(),
                    line);
}

absl::Status WriteRadar(const Recording& recording, const Schedule& scans,
                        int index) {
  constexpr int kRowsPerBurst = 8;
  const Frame frame =
      Render(recording.world, OxfordRadar(), scans.TimeS(index));
  const int last_row = frame.polar_scan().azimuth_rad_size() - 1;
  const Stamps stamps = StampsOfScan(recording.world, scans, index);
  const auto stamp_of = [&](int row) {
    const int late_rows = row == 0 ? 0 : (last_row - row) % kRowsPerBurst;
    return stamps.first_us - 10 * late_rows +
           (stamps.last_us - stamps.first_us) * (row + late_rows) / last_row;
  };
  return WriteNavtechPng(
      recording.folder / absl::StrCat("radar/", stamps.first_us, ".png"),
      frame.polar_scan(), stamp_of);
}

// A column for each firing: 32 intensities, 32 ranges, the azimuth and the
// time.
absl::Status WriteVelodyne(const Recording& recording, const LidarModel& model,
                           const Schedule& sweeps, int index) {
  constexpr int kRows = 106;
  constexpr float kRangeUnitM = 0.002;
  const Sweep sweep = Scan(recording.world, model, sweeps.TimeS(index));
  const int width = sweep.num_firings();
  std::string pixels(kRows * width, '\0');
  std::string column;
  for (int firing = 0; firing < width; ++firing) {
    column.clear();
    for (int laser = 0; laser < 32; ++laser) {
      column.push_back(
          static_cast<int>(100 * sweep.At(firing, laser).intensity));
    }
    for (int laser = 0; laser < 32; ++laser) {
      AppendLittleEndian<uint16_t>(
          column, std::lround(sweep.At(firing, laser).range_m / kRangeUnitM));
    }
    // The encoder counts clockwise from the car's right, the model's y axis.
    AppendLittleEndian<uint16_t, int64_t>(
        column,
        std::lround(100 *
                    RadToDeg(WrapAzimuth(kPi / 2 - AzimuthOf(model, firing)))),
        kEpochUs + sweeps.TimeUs(index) +
            std::llround(1e6 * sweep.time_offsets_s[firing]));
    for (int row = 0; row < kRows; ++row)
      pixels[row * width + firing] = column[row];
  }
  return WriteGreyPng(recording.folder / model.sensor.name() /
                          absl::StrCat(NameOfSweep(sweeps, index), ".png"),
                      width, pixels);
}

absl::Status Start(const Recording& recording, std::vector<Batch>& batches) {
  const Motion& motion = recording.world.motion();
  const Schedule scans(motion, OxfordRadar().sensor.rate_hz());
  RETURN_IF_ERROR(WriteTruth(recording, scans));
  if (recording.sensors.contains("radar")) {
    RETURN_IF_ERROR(
        WriteNames(recording.folder, "radar", scans.size(), [&](int i) {
          return StampsOfScan(recording.world, scans, i).first_us;
        }));
    batches.push_back({scans.size(), [&recording, scans](int index) {
                         return WriteRadar(recording, scans, index);
                       }});
  }
  int64_t delay_us = 100'000;
  for (const LidarModel& model : OxfordLidars()) {
    delay_us += 7'321;
    if (!recording.sensors.contains(model.sensor.name())) continue;
    const Schedule sweeps(motion, model.sensor.rate_hz(), delay_us);
    RETURN_IF_ERROR(WriteNames(recording.folder, model.sensor.name(),
                               sweeps.size(),
                               [&](int i) { return NameOfSweep(sweeps, i); }));
    batches.push_back({sweeps.size(), [&recording, model, sweeps](int index) {
                         return WriteVelodyne(recording, model, sweeps, index);
                       }});
  }
  return absl::OkStatus();
}

}  // namespace

Layout OxfordLayout() {
  return {
      "oxford",
      {"radar", "velodyne_left", "velodyne_right"},
      [](uint64_t seed) { return fs::path(absl::StrCat("simulated-", seed)); },
      &Start};
}

}  // namespace odobench::simulator
