// Tiny recordings in each dataset's layout, written from its documentation. In
// each, the body drives straight ahead at 4 m/s and every scan shows a landmark
// 10 m to the sensor's left.

#ifndef DATASETS_TESTING_SAMPLES_H_
#define DATASETS_TESTING_SAMPLES_H_

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace odobench::samples {

inline constexpr int kScans = 4;
inline constexpr int64_t kStartUs = 1'547'120'953'445'209;
inline constexpr int64_t kStartNs = 1000 * kStartUs;

template <typename Number>
std::string Packed(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()),
          numbers.size() * sizeof(Number)};
}

// Makes the folders too, and stops the program on failure.
void Write(const std::filesystem::path& file, const std::string& bytes);

// 400 rows of 500 bins, 625 us apart, with one bright bin in row 299.
std::string NavtechPng(int64_t first_stamp, int64_t ticks_per_us,
                       int bright_bin);
std::string PlainNavtechPng(int bright_bin);

// A sweep of KITTI's 64 lasers, in its order, with all points 10 m off.
std::vector<float> KittiSweep(int points_per_laser);

// x, y, z, and as intensity the ring that the point must get.
using Point = std::array<float, 4>;

// Sixteen unevenly spaced beams, firing column by column and turning clockwise.
std::vector<Point> UnevenSweep(int columns);

// The ending and the bytes of a .bin file and of each form of PCD and PLY.
std::vector<std::pair<std::string, std::string>> EveryCloudForm(
    const std::vector<Point>& points);

// Each returns the sequence's folder.
std::filesystem::path WriteOxford(const std::filesystem::path& root);
std::filesystem::path WriteMulran(const std::filesystem::path& root,
                                  bool for_file_player = false);
std::filesystem::path WriteKitti(const std::filesystem::path& root);
std::filesystem::path WriteKittiRaw(const std::filesystem::path& root);
// Two scans of each sensor, 14.5 m apart, with a real drive's rotation.
inline constexpr int64_t kBoreasStartUs = 1'628'184'886'551'599;
std::filesystem::path WriteBoreas(const std::filesystem::path& root,
                                  int64_t start_us = kBoreasStartUs);

struct RadarRecord {
  float x_m = 0;
  float y_m = 10;
  float vx_m_per_s = -4;
  float vy_m_per_s = 0;
  char dyn_prop = 1;
  char ambig_state = 3;
  char invalid_state = 0;
};
// The rms codes are 19 for x, 3 for y, 16 for vx and 3 for vy.
std::string NuscenesPcd(const std::vector<RadarRecord>& records);

struct NuscenesShape {
  std::string version = "v1.0-mini";
  int first_scene = 1;
  int scenes = 2;
  // Every sixth frame is a key frame.
  int radar_frames = 8;
  int lidar_frames = 8;
  int camera_frames = 2;
};
// Five radars, the lidar and six cameras, of which only the last have no files.
void WriteNuscenes(const std::filesystem::path& root,
                   const NuscenesShape& shape = {});

}  // namespace odobench::samples

#endif  // DATASETS_TESTING_SAMPLES_H_
