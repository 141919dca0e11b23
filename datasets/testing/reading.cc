#include "datasets/testing/reading.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <utility>

#include "datasets/api/dataset.h"
#include "modules/api/status.h"
#include "modules/api/validation.h"
#include "modules/common/geometry.h"

namespace odobench {
namespace {

void Require(const absl::Status& status) {
  if (!status.ok()) std::cerr << status << "\n";
  ODOBENCH_CHECK(status.ok());
}

}  // namespace

Sequence FindOnly(const std::vector<std::filesystem::path>& paths,
                  const SearchOptions& options) {
  absl::StatusOr<SearchResult> found = FindSequences(paths, options);
  Require(found.status());
  for (const absl::Status& failure : found->failures) Require(failure);
  ODOBENCH_CHECK(found->sequences.size() == 1);
  return std::move(found->sequences[0]);
}

const Stream& StreamNamed(const Sequence& sequence, const std::string& sensor) {
  const Stream* found = FindStream(sequence, sensor);
  ODOBENCH_CHECK(found != nullptr);
  return *found;
}

std::vector<std::string> DefaultSensors(const Sequence& sequence) {
  std::vector<std::string> names;
  for (const Stream& stream : sequence.streams()) {
    if (stream.is_default()) names.push_back(stream.sensor().name());
  }
  return names;
}

absl::StatusOr<std::vector<Frame>> TryReadFrames(
    const Sequence& sequence, const std::string& sensor,
    std::vector<std::string>* notes) {
  const Stream& stream = StreamNamed(sequence, sensor);
  ASSIGN_OR_RETURN(const auto reader, OpenStream(sequence, stream));
  Rig rig;
  *rig.add_sensors() = stream.sensor();
  Require(ValidateRig(rig));
  std::vector<Frame> frames;
  for (const FrameLocation& location : stream.frames()) {
    ASSIGN_OR_RETURN(frames.emplace_back(), reader->Read(location));
    Require(ValidateFrame(frames.back(), stream.sensor()));
  }
  if (notes != nullptr) *notes = reader->Notes();
  return frames;
}

std::vector<Frame> ReadFrames(const Sequence& sequence,
                              const std::string& sensor) {
  absl::StatusOr<std::vector<Frame>> frames = TryReadFrames(sequence, sensor);
  Require(frames.status());
  return *std::move(frames);
}

std::filesystem::path FileOf(const Sequence& sequence,
                             const std::string& sensor, int frame) {
  return std::filesystem::path(sequence.folder()) /
         StreamNamed(sequence, sensor).frames(frame).path();
}

Eigen::Vector3d PointOf(const Frame& frame, int index) {
  const auto& xyz_m = frame.point_cloud().xyz_m();
  return {xyz_m.at(3 * index), xyz_m.at(3 * index + 1),
          xyz_m.at(3 * index + 2)};
}

Eigen::Vector3d BrightestPoint(const Frame& frame, const Sensor& radar) {
  const PolarScan& scan = frame.polar_scan();
  const auto cell =
      std::ranges::max_element(
          scan.power(), {},
          [](char power) { return static_cast<uint8_t>(power); }) -
      scan.power().begin();
  const double range_m = (cell % scan.num_range_bins() + 0.5) *
                             radar.spinning_radar().range_resolution_m() +
                         radar.spinning_radar().range_offset_m();
  const double azimuth_rad = scan.azimuth_rad(cell / scan.num_range_bins());
  return {range_m * std::cos(azimuth_rad), range_m * std::sin(azimuth_rad), 0};
}

Eigen::Vector3d TrueTravel(const Sequence& sequence) {
  const auto& poses = sequence.truth().poses();
  return FromProto(poses.at(0).world_from_body()).inverse() *
         FromProto(poses.rbegin()->world_from_body()).translation();
}

testing::Matcher<Eigen::Vector3d> IsNear(double x, double y, double z,
                                         double tolerance) {
  return testing::ResultOf(
      [=](const Eigen::Vector3d& v) {
        return (v - Eigen::Vector3d(x, y, z)).norm();
      },
      testing::Le(tolerance));
}

}  // namespace odobench
