#include "datasets/testing/samples.h"

#include <cmath>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "datasets/io/file.h"
#include "datasets/io/png.h"
#include "modules/common/geometry.h"

namespace odobench::samples {
namespace {

namespace fs = std::filesystem;

constexpr int kAzimuths = 400;
constexpr int kBins = 500;
// Three quarters of a clockwise turn is the left.
constexpr int kLeftRow = 299;

// Laser 8 is level, and the SDK's y points left where the azimuth is 180 deg.
std::string OxfordVelodynePng(int64_t first_stamp_us) {
  constexpr int kColumns = 360;
  std::vector<uint8_t> pixels(106 * kColumns);
  const auto put = [&](int row, int column, int64_t number, int bytes) {
    for (int i = 0; i < bytes; ++i) {
      pixels[(row + i) * kColumns + column] = number >> (8 * i);
    }
  };
  for (int column = 0; column < kColumns; ++column) {
    put(96, column, (9000 + 100 * column) % 36000, 2);
    put(98, column, first_stamp_us + 50'000 * column / kColumns, 8);
  }
  put(32 + 2 * 8, 90, 5000, 2);
  return EncodePng(kColumns, 106, pixels);
}

// The Ouster faces backwards. Beam 10 of column 256 sees the landmark, and the
// last beam of every column sees the road.
std::string OusterSweep() {
  std::vector<float> floats(4 * 64 * 1024);
  for (int column = 0; column < 1024; ++column) {
    floats[4 * (64 * column + 63)] = 6;
    floats[4 * (64 * column + 63) + 2] = -1.8;
  }
  floats[4 * (64 * 256 + 10) + 1] = -10;
  return Packed(floats);
}

}  // namespace

void Write(const fs::path& file, const std::string& bytes) {
  ODOBENCH_CHECK(WriteFile(file, bytes).ok());
}

std::string NavtechPng(int64_t first_stamp, int64_t ticks_per_us,
                       int bright_bin) {
  constexpr int kWidth = 11 + kBins;
  std::vector<uint8_t> pixels(kAzimuths * kWidth);
  for (int row = 0; row < kAzimuths; ++row) {
    const int64_t stamp = first_stamp + 625 * ticks_per_us * row;
    const uint16_t count = 14 * row + 7;
    std::memcpy(&pixels[row * kWidth], &stamp, 8);
    std::memcpy(&pixels[row * kWidth + 8], &count, 2);
    pixels[row * kWidth + 10] = 255;
  }
  pixels[kLeftRow * kWidth + 11 + bright_bin] = 200;
  return EncodePng(kWidth, kAzimuths, pixels);
}

std::string PlainNavtechPng(int bright_bin) {
  std::vector<uint8_t> pixels(kAzimuths * kBins);
  pixels[bright_bin * kAzimuths + kLeftRow] = 200;
  return EncodePng(kAzimuths, kBins, pixels);
}

std::vector<float> KittiSweep(int points_per_laser) {
  std::vector<float> floats;
  for (int laser = 0; laser < 64; ++laser) {
    const double elevation_rad =
        DegToRad(laser < 32 ? 2 - laser / 3.0 : -8.83 - (laser - 32) / 2.0);
    for (int i = 0; i < points_per_laser; ++i) {
      const double azimuth_rad = 2 * kPi * (i + 0.5) / points_per_laser;
      floats.push_back(10 * std::cos(elevation_rad) * std::cos(azimuth_rad));
      floats.push_back(10 * std::cos(elevation_rad) * std::sin(azimuth_rad));
      floats.push_back(10 * std::sin(elevation_rad));
      floats.push_back(laser);
    }
  }
  return floats;
}

fs::path WriteOxford(const fs::path& root) {
  const fs::path drive = root / "2019-01-10-11-46-21-radar-oxford-10k";
  std::string stamps;
  std::string truth =
      "source_timestamp,destination_timestamp,x,y,z,roll,pitch,yaw,"
      "source_radar_timestamp,destination_radar_timestamp\n";
  for (int i = 0; i < kScans; ++i) {
    const int64_t name = kStartUs + 250'000 * i;
    Write(drive / absl::StrCat("radar/", name, ".png"),
          NavtechPng(name, 1, 231));
    const int64_t sweep = kStartUs + 50'000 * i;
    Write(drive / absl::StrCat("velodyne_left/", sweep, ".png"),
          OxfordVelodynePng(sweep));
    absl::StrAppend(&stamps, name, " 1\n");
    if (i == 0) continue;
    const int64_t middle = name + 124'688;
    absl::StrAppendFormat(&truth, "%d,%d,1,0,0,0,0,0,%d,%d\n", middle,
                          middle - 250'000, name, name - 250'000);
  }
  Write(drive / "radar.timestamps", stamps);
  Write(drive / "gt/radar_odometry.csv", truth);
  return drive;
}

fs::path WriteMulran(const fs::path& root, bool for_file_player) {
  const fs::path folder = root / "KAIST03";
  const fs::path data = for_file_player ? folder / "sensor_data" : folder;
  const fs::path radar = for_file_player ? data / "radar" : folder;
  std::string list;
  for (int64_t i = 0; i < kScans; ++i) {
    const int64_t first_ns = kStartNs + 250'000'000 * i;
    const std::string name = absl::StrCat(first_ns + 399 * 625'000);
    Write(radar / "polar_oxford_form" / (name + ".png"),
          NavtechPng(first_ns, 1000, 167));
    Write(radar / "polar" / (name + ".png"), PlainNavtechPng(167));
    const int64_t sweep_ns = kStartNs + 100'000'000 * i;
    Write(data / absl::StrCat("Ouster/", sweep_ns, ".bin"), OusterSweep());
    absl::StrAppend(&list, name, ",radar\n", sweep_ns, ",ouster\n");
  }
  std::string truth;
  std::string imu;
  for (int64_t i = 0; i < 105; ++i) {
    const int64_t stamp_ns = kStartNs + 10'000'000 * i;
    absl::StrAppendFormat(&truth, "%d,1,0,0,%.2f,0,1,0,4026000.125,0,0,1,19\n",
                          stamp_ns, 353000 + 0.04 * i);
    absl::StrAppend(&imu, stamp_ns,
                    ",0,0,0,1,0,0,0,0.1,0.2,0.3,0.4,0.5,9.8,7,7,7\n");
  }
  Write(folder / "global_pose.csv", truth);
  Write(data / "xsens_imu.csv", imu);
  Write(data / "data_stamp.csv", list);
  return folder;
}

fs::path WriteKitti(const fs::path& root) {
  const fs::path folder = root / "sequences/04";
  std::string times;
  std::string poses;
  for (int i = 0; i < kScans; ++i) {
    Write(folder / absl::StrFormat("velodyne/%06d.bin", i),
          Packed(KittiSweep(90)));
    absl::StrAppendFormat(&times, "%e\n", 0.104 * i);
    absl::StrAppendFormat(&poses, "1 0 0 0 0 1 0 0 0 0 1 %e\n", 0.416 * i);
  }
  Write(folder / "times.txt", times);
  Write(
      folder / "calib.txt",
      "P0: 7 0 6 0 0 7 1 0 0 0 1 0\nTr: 0 -1 0 0.01 0 0 -1 -0.07 1 0 0 -0.3\n");
  Write(root / "poses/04.txt", poses);
  return folder;
}

fs::path WriteKittiRaw(const fs::path& root) {
  const fs::path drive = root / "2011_09_30/2011_09_30_drive_0028_sync";
  std::string stamps;
  for (int i = 0; i < kScans; ++i) {
    Write(drive / absl::StrFormat("velodyne_points/data/%010d.bin", i),
          Packed(KittiSweep(90)));
    // Heading north, where a degree is 111,319.49 m.
    Write(drive / absl::StrFormat("oxts/data/%010d.txt", i),
          absl::StrFormat(
              "%.12f 8.4 112 0 0 1.5707963268 4 0 4 0 0 0.4 0.5 9.8 7 7 7 "
              "0.1 0.2 0.3 7 7 7 0.02 0.01 4 10 5 5 6\n",
              49 + 0.4 * i / 111319.49));
    absl::StrAppendFormat(&stamps, "2011-09-30 12:00:00.%d00000001\n", i);
  }
  Write(drive / "velodyne_points/timestamps.txt", stamps);
  Write(drive / "oxts/timestamps.txt", stamps);
  Write(drive.parent_path() / "calib_imu_to_velo.txt",
        "calib_time: 25-May-2012 16:47:16\nR: 1 0 0 0 1 0 0 0 1\nT: -0.8 0.3 "
        "-0.7\n");
  return drive;
}

fs::path WriteBoreas(const fs::path& root, int64_t start_us) {
  const fs::path folder = root / "boreas-2021-08-05-13-34";
  std::string poses =
      "GPSTime,easting,northing,altitude,vel_east,vel_north,vel_up,roll,pitch,"
      "heading,angvel_z,angvel_y,angvel_x\n";
  for (const int i : {0, 1}) {
    const int64_t name = start_us + 250'000 * i;
    Write(folder / absl::StrCat("radar/", name, ".png"),
          NavtechPng(name - 199 * 625, 1, 173));
    Write(folder / absl::StrCat("lidar/", name, ".bin"),
          Packed<float>({10, 0, 0, 1, 0, -0.04, 10, 0, 2, 2, 1, 0, 10, 0, -2, 0,
                         2, 0.04}));
    absl::StrAppendFormat(
        &poses,
        "%d081,%.4f,%.4f,%.4f,0,0,0,3.125031,0.030743,-2.784574,0,0,0\n", name,
        623425 - 13.6501 * i, 4848820 - 5.0144 * i, 154 + 0.4301 * i);
  }
  Write(folder / "applanix/radar_poses.csv", poses);
  Write(folder / "calib/T_applanix_lidar.txt",
        "0.6 -0.8 0 0.1\n0.8 0.6 0 0.2\n0 0 1 0.3\n0 0 0 1\n");
  return folder;
}

}  // namespace odobench::samples
