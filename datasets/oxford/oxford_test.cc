#include <cmath>
#include <string>
#include <vector>

#include "datasets/io/file.h"
#include "datasets/testing/reading.h"
#include "datasets/testing/samples.h"
#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

namespace fs = std::filesystem;
using samples::Write;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

TEST(Oxford, ALandmarkOnTheLeftIsOnTheLeftForBothKindsOfSensor) {
  const Sequence drive = FindOnly({samples::WriteOxford(NewScratchFolder())});
  EXPECT_THAT(DefaultSensors(drive), ElementsAre("radar", "velodyne_left"));
  EXPECT_THAT(BrightestPoint(ReadFrames(drive, "radar")[0],
                             StreamNamed(drive, "radar").sensor()),
              IsNear(0, 231.5 * 0.0438, 0, 0.1));
  const Frame sweep = ReadFrames(drive, "velodyne_left")[0];
  const Pose& mounting =
      StreamNamed(drive, "velodyne_left").sensor().body_from_sensor();
  // The left unit is 0.46 m left of the radar and 0.19 m below it.
  EXPECT_THAT(FromProto(mounting) * PointOf(sweep, 0),
              IsNear(0.1, 10.46, -0.19, 0.12));
  EXPECT_THAT(sweep.point_cloud().ring(), ElementsAre(23));
  EXPECT_NEAR(sweep.stamp_ns() - samples::kStartNs +
                  1e9 * sweep.point_cloud().time_offset_s(0),
              12.5e6, 1e4);
}

TEST(Oxford, ASimulatedDriveHasTheSdksBinsUnlessToldOtherwise) {
  const fs::path folder = samples::WriteOxford(NewScratchFolder());
  const auto bin_m = [&](const SearchOptions& options) {
    const Sequence drive = FindOnly({folder}, options);
    const double used_m = StreamNamed(drive, "radar")
                              .sensor()
                              .spinning_radar()
                              .range_resolution_m();
    EXPECT_EQ(std::stod(drive.settings().at("range_resolution_m")), used_m);
    return used_m;
  };
  EXPECT_EQ(bin_m({}), 0.0438);
  Write(folder.parent_path() / "SIMULATED.txt", "");
  EXPECT_EQ(bin_m({}), 0.0432);
  EXPECT_EQ(
      bin_m({.settings = {{"oxford", {{"range_resolution_m", "0.0438"}}}}}),
      0.0438);
}

TEST(Oxford, ScansAreStampedExactlyAsTheTruthIs) {
  const Sequence drive = FindOnly({samples::WriteOxford(NewScratchFolder())});
  const std::vector<Frame> scans = ReadFrames(drive, "radar");
  ASSERT_EQ(drive.truth().poses_size(), samples::kScans);
  for (int i = 0; i < samples::kScans; ++i) {
    EXPECT_EQ(scans[i].stamp_ns(), drive.truth().poses(i).stamp_ns());
  }
  EXPECT_NEAR(scans[0].polar_scan().time_offset_s(0), -0.1246875, 1e-9);
  EXPECT_TRUE(drive.truth().planar());
  EXPECT_FALSE(drive.partial());
}

TEST(Oxford, TruthChainsInTimeOrderAndTurnsRightForPositiveYaw) {
  const fs::path folder = samples::WriteOxford(NewScratchFolder());
  const fs::path file = folder / "gt/radar_odometry.csv";
  const std::string first = "250000,0,1,0.5,0,0,0,1.5707963268,0,0\n";
  const std::string second = "500000,250000,2,0,0,0,0,0,0,0\n";
  Write(file, second + first + second + "750000,5000");
  EXPECT_THAT(TrueTravel(FindOnly({folder})), IsNear(1, -2.5, 0, 1e-9));
  Write(file, first + "750000,500000,2,0,0,0,0,0,0,0\n");
  EXPECT_THAT(FindOnly({folder}).truth().error(),
              HasSubstr("radar_odometry.csv:2: this step does not start"));
}

TEST(Oxford, ACutOffEndIsCountedButDamageElsewhereIsAnError) {
  const fs::path folder = samples::WriteOxford(NewScratchFolder());
  const Sequence whole = FindOnly({folder});
  fs::remove(FileOf(whole, "radar", 2));
  fs::resize_file(FileOf(whole, "radar", 3), 500);
  const Sequence drive = FindOnly({folder});
  EXPECT_EQ(StreamNamed(drive, "radar").skipped_frames(), 2);
  EXPECT_EQ(ReadFrames(drive, "radar").size(), 2);
  fs::resize_file(FileOf(whole, "radar", 0), 500);
  EXPECT_EQ(ErrorOf(TryReadFrames(FindOnly({folder}), "radar")),
            FileOf(whole, "radar", 0).string() + ": the PNG is cut off");
}

TEST(Oxford, RowStampsThatDoNotFitTheNameAreReplacedAndNoted) {
  const Sequence drive = FindOnly({samples::WriteOxford(NewScratchFolder())});
  Write(FileOf(drive, "radar", 1), samples::NavtechPng(0, 1, 231));
  std::vector<std::string> notes;
  ASSERT_OK_AND_ASSIGN(const auto scans, TryReadFrames(drive, "radar", &notes));
  EXPECT_NEAR(scans[1].stamp_ns() - scans[0].stamp_ns(), 250e6, 1e3);
  EXPECT_THAT(notes, Contains(HasSubstr("timed by their names")));
}

TEST(Oxford, ABinFileInKittisOrderIsRefused) {
  const fs::path folder = NewScratchFolder();
  Write(folder / "velodyne_left/1.bin",
        samples::Packed(samples::KittiSweep(90)));
  EXPECT_THAT(ErrorOf(TryReadFrames(FindOnly({folder}), "velodyne_left")),
              HasSubstr("1.bin: cut off or of another format"));
}

TEST(Oxford, RealScansAreStampedExactlyAsTheTruthIs) {
  SKIP_WITHOUT_REAL_DATA();
  const Sequence drive = FindOnly({RealDataFolder() / "oxford"});
  for (const Frame& scan : ReadFrames(drive, "radar")) {
    EXPECT_THAT(
        drive.truth().poses(),
        Contains(testing::Property(&TruePose::stamp_ns, scan.stamp_ns())));
  }
  EXPECT_TRUE(drive.partial());
}

// The .bin files were made by the dataset's own SDK.
TEST(Oxford, RealVelodyneFormsAgree) {
  SKIP_WITHOUT_REAL_DATA();
  const auto read = [](const char* format) {
    return ReadFrames(
        FindOnly({RealDataFolder() / "oxford"},
                 {.settings = {{"oxford", {{"velodyne_format", format}}}}}),
        "velodyne_left");
  };
  const std::vector<Frame> raw = read("png");
  const std::vector<Frame> converted = read("bin");
  ASSERT_EQ(raw.size(), converted.size());
  for (size_t k = 0; k < raw.size(); ++k) {
    const PointCloud& a = raw[k].point_cloud();
    const PointCloud& b = converted[k].point_cloud();
    ASSERT_EQ(a.ring_size(), b.ring_size());
    EXPECT_NEAR(raw[k].stamp_ns() - converted[k].stamp_ns(), 0, 1e6);
    std::vector<int> next_of_ring(32);
    for (int i = b.ring_size() - 1; i >= 0; --i) next_of_ring[b.ring(i)] = i;
    for (int i = 0; i < a.ring_size(); ++i) {
      const int j = next_of_ring[a.ring(i)]++;
      ASSERT_LT((PointOf(raw[k], i) - PointOf(converted[k], j)).norm(), 1e-3);
      ASSERT_LT(std::abs(a.time_offset_s(i) - b.time_offset_s(j)), 1e-3) << k;
    }
  }
}

}  // namespace
}  // namespace odobench
