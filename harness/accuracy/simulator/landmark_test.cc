// A pole stands on the left of a car that drives a left turn. It must fall
// where each dataset's documentation says, in the raw bytes, and where it
// really is once our readers and the truth have placed it.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "datasets/io/bytes.h"
#include "datasets/io/file.h"
#include "datasets/io/png.h"
#include "datasets/simulator/layouts/layout.h"
#include "datasets/simulator/sensors/models.h"
#include "datasets/testing/reading.h"
#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench::simulator {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::Gt;
using testing::Lt;

const Eigen::Vector3d kPoleM(2, 12, 2);

// It stands for 0.4 s, and then pulls away to 10 m/s within a second.
Eigen::Isometry3d PullAway(double time_s) {
  const double distance_m = 5 * std::pow(std::max(time_s - 0.4, 0.0), 2);
  return FromPlane(PlanarExp(distance_m * Eigen::Vector3d(1, 0, 0.04)));
}

const World& PoleWorld() {
  static const World* const world = [] {
    auto* built = new World({&PullAway, 1.5}, {.zone = Zone::kEmpty});
    // Several in one place, so that they never all fade from a radar's view.
    for (uint64_t texture = 0; texture < 8; ++texture) {
      built->Add({.shape = Shape::kCylinder,
                  .material = Material::kMetal,
                  .centre_m = kPoleM,
                  .half_size_m = {0.1, 0.1, 2},
                  .texture = texture});
    }
    return built;
  }();
  return *world;
}

// Returns the sequence's folder.
fs::path Write(const Layout& layout) {
  const Recording recording{PoleWorld(),
                            NewScratchFolder() / layout.sequence_folder(1),
                            {layout.sensors.begin(), layout.sensors.end()}};
  std::vector<Batch> batches;
  EXPECT_OK(layout.start(recording, batches));
  for (const Batch& batch : batches) {
    for (int i = 0; i < batch.size; ++i) EXPECT_OK(batch.write(i));
  }
  EXPECT_OK(WriteFile(recording.folder / "SIMULATED.txt", ""));
  return recording.folder;
}

fs::path FirstFile(const fs::path& folder) {
  return folder / ListFolder(folder).value().front().name;
}

std::vector<double> LastRow(const fs::path& file, char separator) {
  const std::vector<std::string> lines =
      absl::StrSplit(ReadFile(file).value(), '\n', absl::SkipEmpty());
  std::vector<double> numbers;
  for (const absl::string_view word : absl::StrSplit(lines.back(), separator)) {
    EXPECT_TRUE(absl::SimpleAtod(word, &numbers.emplace_back())) << word;
  }
  return numbers;
}

// Of the points above the sensor, in a file of interleaved floats.
Eigen::Vector2d RawPole(const fs::path& file, int floats_per_point) {
  const std::string bytes = ReadFile(file).value();
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  for (size_t i = 0; i < bytes.size(); i += 4 * floats_per_point) {
    const auto value = [&](int k) {
      return LoadLittleEndian<float>(&bytes[i + 4 * k]);
    };
    if (value(2) > 0.1) sum += Eigen::Vector3d(value(0), value(1), 1);
  }
  return sum.head<2>() / sum.z();
}

// Azimuth runs clockwise, so the left is at about 270 degrees.
void ExpectPoleInNavtechPng(const fs::path& file, double resolution_m,
                            double azimuth_deg, double range_m) {
  PngDecoder decoder;
  ASSERT_OK_AND_ASSIGN(const GreyView image, decoder.Read(file));
  const uint8_t* best_row = image.row(0);
  int best_column = 11;
  for (int row = 0; row < image.height; ++row) {
    const uint8_t* peak =
        std::max_element(image.row(row) + 11, image.row(row) + image.width);
    if (*peak <= best_row[best_column]) continue;
    best_row = image.row(row);
    best_column = peak - best_row;
  }
  EXPECT_NEAR(LoadLittleEndian<uint16_t>(best_row + 8) * 360.0 / 5600,
              azimuth_deg, 1);
  EXPECT_NEAR((best_column - 11 + 0.5) * resolution_m, range_m, 0.25);
}

// What the readers make of a drive.
class ReadBack {
 public:
  // Stamps are `epoch_ns` ahead of the simulator's clock, and the dataset's
  // body is at `base_from_body` on the car.
  ReadBack(const fs::path& folder, int64_t epoch_ns,
           const Eigen::Isometry3d& base_from_body)
      : sequence_(FindOnly({folder})),
        epoch_ns_(epoch_ns),
        base_from_body_(base_from_body) {}

  void ExpectTruth() const {
    const auto& poses = sequence_.truth().poses();
    ASSERT_GT(poses.size(), 4);
    const Eigen::Isometry3d ours =
        WorldFromBody(poses[0].stamp_ns()) *
        FromProto(poses[0].world_from_body()).inverse();
    for (const TruePose& pose : poses) {
      EXPECT_LT(((ours * FromProto(pose.world_from_body())).matrix() -
                 WorldFromBody(pose.stamp_ns()).matrix())
                    .norm(),
                1e-4);
    }
  }

  // In the last sweep, taken at speed, the ground is level and the pole in
  // place.
  void ExpectCloud(const std::string& name) const {
    const Frame frame = ReadFrames(sequence_, name).back();
    const PointCloud& cloud = frame.point_cloud();
    Eigen::Vector3d pole = Eigen::Vector3d::Zero();
    Eigen::Vector2d ground = Eigen::Vector2d::Zero();
    for (int i = 0; i < cloud.ring_size(); ++i) {
      const double offset_s =
          cloud.time_offset_s().empty() ? 0 : cloud.time_offset_s(i);
      const Eigen::Vector3d point_m =
          WorldFromBody(frame.stamp_ns() + SecondsToNs(offset_s)) *
          MountOf(name) * PointOf(frame, i);
      if (point_m.z() > 0.3) {
        pole += Eigen::Vector3d(point_m.x(), point_m.y(), 1);
      } else {
        ground += Eigen::Vector2d(std::abs(point_m.z()), 1);
      }
    }
    // Its near side is 8 cm from its axis.
    EXPECT_THAT(pole / pole.z(), IsNear(2.03, 11.93, 1, 0.05)) << name;
    EXPECT_LT(ground[0] / ground[1], 0.008) << name;
  }

  // The last scan was taken at 1.375 s, whatever jitter its stamps have.
  void ExpectScan(const SpinningRadarModel& model, double jitter_s) const {
    const Frame frame = ReadFrames(sequence_, "radar").back();
    const PolarScan& read = frame.polar_scan();
    const PolarScan rendered = Render(PoleWorld(), model, 1.375).polar_scan();
    EXPECT_NEAR(TimeOf(frame.stamp_ns()), 1.375, jitter_s);
    EXPECT_TRUE(read.power() == rendered.power());
    for (int row = 0; row < 400; ++row) {
      ASSERT_NEAR(read.azimuth_rad(row), rendered.azimuth_rad(row), 1e-9);
      ASSERT_NEAR(read.time_offset_s(row), rendered.time_offset_s(row),
                  jitter_s);
    }
    const SpinningRadarDescription& radar =
        StreamNamed(sequence_, "radar").sensor().spinning_radar();
    EXPECT_NEAR(radar.range_resolution_m(),
                model.sensor.spinning_radar().range_resolution_m(), 1e-6);
    EXPECT_EQ(radar.doppler_beta_s(),
              model.sensor.spinning_radar().doppler_beta_s());
    EXPECT_TRUE(
        (base_from_body_ * MountOf("radar"))
            .isApprox(FromProto(model.sensor.body_from_sensor()), 1e-6));
  }

  // Among its ghosts, the radar reports the pole with the Doppler of the
  // motion.
  void ExpectTargets(const std::string& name) const {
    int hits = 0;
    int count = 0;
    for (const Frame& frame : ReadFrames(sequence_, name)) {
      const auto pole_at = [&](int64_t offset_ns) -> Eigen::Vector2d {
        return ((WorldFromBody(frame.stamp_ns() + offset_ns) * MountOf(name))
                    .inverse() *
                kPoleM)
            .head<2>();
      };
      const double doppler =
          (pole_at(1'000'000).norm() - pole_at(0).norm()) / 1e-3;
      for (const RadarTarget& target : frame.radar_targets().targets()) {
        ++count;
        hits +=
            (Eigen::Vector2d(target.x_m(), target.y_m()) - pole_at(0)).norm() <
                0.7 &&
            std::abs(target.doppler_m_per_s() - doppler) < 0.5;
      }
    }
    EXPECT_GT(hits, std::max(5, count / 3));
  }

  const Sequence& sequence() const { return sequence_; }
  double TimeOf(int64_t stamp_ns) const {
    return NsToSeconds(stamp_ns - epoch_ns_);
  }

 private:
  Eigen::Isometry3d WorldFromBody(int64_t stamp_ns) const {
    return PullAway(TimeOf(stamp_ns)) * base_from_body_;
  }
  Eigen::Isometry3d MountOf(const std::string& name) const {
    return FromProto(StreamNamed(sequence_, name).sensor().body_from_sensor());
  }

  Sequence sequence_;
  int64_t epoch_ns_;
  Eigen::Isometry3d base_from_body_;
};

TEST(LandmarkTest, Oxford) {
  const fs::path folder = Write(OxfordLayout());
  ExpectPoleInNavtechPng(FirstFile(folder / "radar"), 0.0432, 274.8, 12.04);
  // Forward is +x, and a left turn has negative y and yaw.
  const std::vector<double> step =
      LastRow(folder / "gt/radar_odometry.csv", ',');
  EXPECT_GT(step[0], step[1]);
  EXPECT_GT(step[2], 1);
  EXPECT_LT(step[3], 0);
  EXPECT_LT(step[7], 0);

  // The Velodyne has y left, and y = -r cos e cos a: the left is at 180
  // degrees.
  PngDecoder decoder;
  ASSERT_OK_AND_ASSIGN(const GreyView sweep,
                       decoder.Read(FirstFile(folder / "velodyne_left")));
  const auto word = [&](int row, int column) {
    return sweep.row(row)[column] + 256 * sweep.row(row + 1)[column];
  };
  int column = 0;
  while (column + 1 < sweep.width && word(32 + 2 * 4, column) == 0) ++column;
  EXPECT_NEAR(word(96, column) / 100.0, 184, 1.5);
  EXPECT_NEAR(word(32 + 2 * 4, column) * 0.002, 11.6, 0.2);

  const ReadBack read(folder, 1'546'300'800'000'000'000,
                      MakePose({1, 0, 2}, 0, 0, 0));
  read.ExpectTruth();
  read.ExpectScan(OxfordRadar(), 0.004);
  read.ExpectCloud("velodyne_left");
  read.ExpectCloud("velodyne_right");
}

TEST(LandmarkTest, Mulran) {
  const fs::path folder = Write(MulranLayout());
  ExpectPoleInNavtechPng(FirstFile(folder / "polar_oxford_form"), 0.05952,
                         273.3, 12.05);
  // The Ouster has x back and y right.
  EXPECT_LT((RawPole(FirstFile(folder / "Ouster"), 4) -
             Eigen::Vector2d(-0.23, -11.94))
                .norm(),
            0.1);
  EXPECT_EQ(FileSize(FirstFile(folder / "Ouster")).value(), 1'048'576);

  const ReadBack read(folder, 1'559'347'200'000'000'000,
                      Eigen::Isometry3d::Identity());
  read.ExpectTruth();
  read.ExpectScan(MulranRadar(), 1e-6);
  read.ExpectCloud("ouster");
  const ImuSample sample = *ReadFrames(read.sequence(), "imu")
                                .back()
                                .imu_samples()
                                .samples()
                                .rbegin();
  EXPECT_NEAR(sample.angular_velocity_rad_per_s().z(),
              0.4 * (read.TimeOf(sample.stamp_ns()) - 0.4), 0.02);
  EXPECT_NEAR(sample.specific_force_m_per_s2().x(), 10, 0.2);
  EXPECT_NEAR(sample.specific_force_m_per_s2().z(), 9.81, 0.2);
}

TEST(LandmarkTest, Nuscenes) {
  const fs::path folder = Write(NuscenesLayout());
  // The lidar has x right and y forward.
  EXPECT_LT((RawPole(FirstFile(folder / "sweeps/LIDAR_TOP"), 5) -
             Eigen::Vector2d(-11.93, 1.07))
                .norm(),
            0.15);
  // The left radar looks straight at it. Its nearest target comes first.
  const std::string pcd =
      ReadFile(FirstFile(folder / "sweeps/RADAR_FRONT_LEFT")).value();
  const char* record = &pcd[pcd.find("DATA binary\n") + 12];
  EXPECT_NEAR(LoadLittleEndian<float>(record), 11.2, 0.5);
  EXPECT_THAT(LoadLittleEndian<float>(record + 4), AllOf(Gt(0.2), Lt(1.3)));

  const ReadBack read(folder, 1'514'764'800'000'000'000,
                      Eigen::Isometry3d::Identity());
  read.ExpectTruth();
  read.ExpectCloud("LIDAR_TOP");
  read.ExpectTargets("RADAR_FRONT_LEFT");
}

TEST(LandmarkTest, Kitti) {
  const fs::path folder = Write(KittiLayout());
  EXPECT_LT((RawPole(FirstFile(folder / "velodyne"), 4) -
             Eigen::Vector2d(1.19, 11.92))
                .norm(),
            0.1);
  // The camera goes along its z, and left is its -x.
  const std::vector<double> pose = LastRow(folder / "../../poses/91.txt", ' ');
  EXPECT_LT(pose[3], -0.5);
  EXPECT_NEAR(pose[7], 0, 0.1);
  EXPECT_GT(pose[11], 5);

  // Its clock starts at the first sweep.
  const Eigen::Isometry3d body_from_velodyne =
      FromProto(FindOnly({folder}).streams(0).sensor().body_from_sensor());
  const ReadBack read(folder, -50'000'000,
                      FromProto(KittiLidar().sensor.body_from_sensor()) *
                          body_from_velodyne.inverse());
  read.ExpectTruth();
  read.ExpectCloud("velodyne");
}

}  // namespace
}  // namespace odobench::simulator
