// The KITTI odometry benchmark. Truth is the left camera's, which has x right,
// y down and z forward.

#include <cmath>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "datasets/io/file.h"
#include "datasets/simulator/layouts/layout.h"
#include "datasets/simulator/layouts/writing.h"
#include "datasets/simulator/sensors/models.h"
#include "modules/common/geometry.h"

namespace odobench::simulator {
namespace {

namespace fs = std::filesystem;

// Close to the real car's: the camera is ahead of and below the lidar, and
// tilted by half a degree.
Eigen::Isometry3d CameraFromVelodyne() {
  Eigen::Isometry3d turn = Eigen::Isometry3d::Identity();
  turn.linear() << 0, -1, 0, 0, 0, -1, 1, 0, 0;
  return turn * MakePose({-0.292, 0.012, 0.054}, 0.0081, -0.0072, -0.0004);
}

absl::Status WriteCalibration(const fs::path& folder) {
  return WriteLines(folder / "calib.txt", 5, [](int i) {
    if (i == 4) return "Tr: " + MatrixRows(CameraFromVelodyne(), " ");
    // Tools expect the projections of two stereo pairs, images or not.
    return absl::StrFormat("P%d: 720 0 610 %d 0 720 185 0 0 0 1 0", i,
                           -388 * (i % 2));
  });
}

absl::Status WriteTruth(const Recording& recording, const Schedule& sweeps) {
  const Eigen::Isometry3d body_from_camera =
      FromProto(KittiLidar().sensor.body_from_sensor()) *
      CameraFromVelodyne().inverse();
  const auto pose_at = [&](int i) -> Eigen::Isometry3d {
    return recording.world.motion().world_from_body(sweeps.TimeS(i)) *
           body_from_camera;
  };
  const Eigen::Isometry3d first_from_world = pose_at(0).inverse();
  const fs::path file = recording.folder.parent_path().parent_path() / "poses" /
                        (recording.folder.filename().string() + ".txt");
  return WriteLines(file, sweeps.size(), [&](int i) {
    return MatrixRows(first_from_world * pose_at(i), " ");
  });
}

// Laser by laser from the top, each counter-clockwise from straight ahead. Like
// the real files, it has every elevation 0.205 degrees too low.
absl::Status WriteSweep(const Recording& recording, const Schedule& sweeps,
                        int index) {
  const float cosine = std::cos(DegToRad(0.205));
  const float sine = std::sin(DegToRad(0.205));
  const Sweep sweep = Scan(recording.world, KittiLidar(), sweeps.TimeS(index));
  const int num_firings = sweep.num_firings();
  std::string bytes;
  bytes.reserve(16 * sweep.returns.size());
  for (int laser = 0; laser < sweep.rays_per_firing; ++laser) {
    // The head turns clockwise, and passes straight ahead at mid-sweep.
    int firing = num_firings / 2;
    for (int step = 0; step < num_firings; ++step) {
      firing = (firing == 0 ? num_firings : firing) - 1;
      const LidarReturn& shot = sweep.At(firing, laser);
      if (shot.range_m == 0) continue;
      const Eigen::Vector3f& point_m = shot.point_m;
      const float run_m = point_m.head<2>().norm();
      const float stretch = cosine + sine * point_m.z() / run_m;
      AppendLittleEndian(bytes, stretch * point_m.x(), stretch * point_m.y(),
                         cosine * point_m.z() - sine * run_m, shot.intensity);
    }
  }
  return WriteFile(
      recording.folder / absl::StrFormat("velodyne/%06d.bin", index), bytes);
}

absl::Status Start(const Recording& recording, std::vector<Batch>& batches) {
  const Schedule sweeps(recording.world.motion(),
                        KittiLidar().sensor.rate_hz());
  RETURN_IF_ERROR(WriteCalibration(recording.folder));
  RETURN_IF_ERROR(WriteTruth(recording, sweeps));
  batches.push_back({sweeps.size(), [&recording, sweeps](int index) {
                       return WriteSweep(recording, sweeps, index);
                     }});
  return WriteLines(recording.folder / "times.txt", sweeps.size(), [&](int i) {
    return absl::StrFormat("%.6e", sweeps.TimeS(i) - sweeps.TimeS(0));
  });
}

}  // namespace

Layout KittiLayout() {
  // The real sequences are 00 to 21.
  return {
      "kitti",
      {"velodyne"},
      [](uint64_t seed) { return fs::path(absl::StrCat("sequences/9", seed)); },
      &Start};
}

}  // namespace odobench::simulator
