#include <algorithm>
#include <array>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "datasets/io/file.h"
#include "datasets/testing/samples.h"

namespace odobench::samples {
namespace {

namespace fs = std::filesystem;

constexpr std::array kChannels = {
    "RADAR_FRONT",     "RADAR_FRONT_LEFT", "RADAR_FRONT_RIGHT",
    "RADAR_BACK_LEFT", "RADAR_BACK_RIGHT", "LIDAR_TOP",
    "CAM_FRONT",       "CAM_FRONT_LEFT",   "CAM_FRONT_RIGHT",
    "CAM_BACK",        "CAM_BACK_LEFT",    "CAM_BACK_RIGHT"};
constexpr int kLidar = 5;
constexpr int kFramesPerSample = 6;

std::string Token(int64_t number) {
  return absl::StrFormat("%016x%016x", number * 0x9E3779B97F4A7C15U, number);
}

class Table {
 public:
  explicit Table(const fs::path& file) : out_(file) { out_ << "["; }
  ~Table() { out_ << "\n]"; }

  void Add(int64_t token, const std::string& fields) {
    out_ << (is_empty_ ? "" : ",") << "\n{\n\"token\": \"" << Token(token)
         << "\",\n"
         << fields << "\n}";
    is_empty_ = false;
  }

 private:
  std::ofstream out_;
  bool is_empty_ = true;
};

class Writer {
 public:
  Writer(const fs::path& root, const NuscenesShape& shape)
      : root_(root),
        shape_(shape),
        frames_(root / shape.version / "sample_data.json"),
        poses_(root / shape.version / "ego_pose.json") {}

  void AddChannel(int scene, int channel) {
    const int count = channel < kLidar    ? shape_.radar_frames
                      : channel == kLidar ? shape_.lidar_frames
                                          : shape_.camera_frames;
    const char* ending = channel < kLidar    ? "pcd"
                         : channel == kLidar ? "pcd.bin"
                                             : "jpg";
    fs::path first_file;
    for (int i = 0; i < count; ++i, ++rows_) {
      const int64_t elapsed_us = 75'000 * i + 1000 * channel;
      const int64_t stamp_us =
          kStartUs + scene * int64_t{100'000'000} + elapsed_us;
      const bool is_key = i % kFramesPerSample == 0;
      const std::string file =
          absl::StrFormat("%s/%s/n008-2018-08-01-15-16-36-0400__%s__%d.%s",
                          is_key ? "samples" : "sweeps", kChannels[channel],
                          kChannels[channel], stamp_us, ending);
      frames_.Add(
          rows_,
          absl::StrFormat(
              "\"sample_token\": \"%s\",\n\"ego_pose_token\": \"%s\",\n"
              "\"calibrated_sensor_token\": \"%s\",\n\"timestamp\": %d,\n"
              "\"fileformat\": \"pcd\",\n\"is_key_frame\": %s,\n\"height\": "
              "0,\n"
              "\"width\": 0,\n\"filename\": \"%s\",\n\"prev\": "
              "\"%s\",\n\"next\": \"%s\"",
              Token(1000 * scene + i / kFramesPerSample), Token(rows_),
              Token(100 * scene + channel), stamp_us, is_key ? "true" : "false",
              file, Token(rows_ - 1), Token(rows_ + 1)));
      // Heading along the world's y.
      poses_.Add(
          rows_,
          absl::StrFormat(
              "\"timestamp\": %d,\n\"rotation\": [\n0.7071067811865476,\n"
              "0.0000000000000001,\n0.0000000000000001,\n0.7071067811865476\n],"
              "\n"
              "\"translation\": [\n411.0166096438313,\n%.13f,\n0.0\n]",
              stamp_us, 1180 + 4e-6 * elapsed_us));
      if (channel <= kLidar) AddFile(root_ / file, channel, first_file);
    }
  }

 private:
  // Hard links keep a trainval of files small.
  static void AddFile(const fs::path& file, int channel, fs::path& first_file) {
    std::error_code error;
    if (!first_file.empty()) fs::create_hard_link(first_file, file, error);
    if (!first_file.empty() && !error) return;
    first_file = file;
    // The lidar has x to the right. Its second point is a missing return.
    Write(file, channel == kLidar
                    ? Packed<float>({-10, 0, 0, 7, 23, 0, 0.4, 0, 0, 24})
                    : NuscenesPcd({RadarRecord()}));
  }

  fs::path root_;
  NuscenesShape shape_;
  Table frames_;
  Table poses_;
  int64_t rows_ = 0;
};

}  // namespace

std::string NuscenesPcd(const std::vector<RadarRecord>& records) {
  std::string file = absl::StrFormat(
      "# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\n"
      "FIELDS x y z dyn_prop id rcs vx vy vx_comp vy_comp is_quality_valid "
      "ambig_state x_rms y_rms invalid_state pdh0 vx_rms vy_rms\n"
      "SIZE 4 4 4 1 2 4 4 4 4 4 1 1 1 1 1 1 1 1\n"
      "TYPE F F F I I F F F F F I I I I I I I I\n"
      "COUNT 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1\nWIDTH %d\nHEIGHT 1\n"
      "VIEWPOINT 0 0 0 1 0 0 0\nPOINTS %d\nDATA binary\n",
      records.size(), records.size());
  for (const RadarRecord& r : records) {
    file += Packed<float>({r.x_m, r.y_m, 0}) + Packed<char>({r.dyn_prop, 0, 0});
    file += Packed<float>({5, r.vx_m_per_s, r.vy_m_per_s, 77, 77});
    file += Packed<char>({1, r.ambig_state, 19, 3, r.invalid_state, 1, 16, 3});
  }
  return file + "\n";
}

void WriteNuscenes(const fs::path& root, const NuscenesShape& shape) {
  const fs::path tables = root / shape.version;
  ODOBENCH_CHECK(MakeFolders(tables).ok());
  Table scenes(tables / "scene.json");
  Table samples(tables / "sample.json");
  Table sensors(tables / "sensor.json");
  Table mountings(tables / "calibrated_sensor.json");
  Writer writer(root, shape);
  for (int c = 0; c < kChannels.size(); ++c) {
    sensors.Add(
        c, absl::StrFormat(R"("channel": "%s", "modality": "%s")", kChannels[c],
                           c < kLidar    ? "radar"
                           : c == kLidar ? "lidar"
                                         : "camera"));
  }
  const int most_frames =
      std::max({shape.radar_frames, shape.lidar_frames, shape.camera_frames});
  for (int scene = shape.first_scene; scene < shape.first_scene + shape.scenes;
       ++scene) {
    scenes.Add(scene, absl::StrFormat(R"("name": "scene-%04d")", scene));
    for (int i = 0; i <= most_frames / kFramesPerSample; ++i) {
      samples.Add(1000 * scene + i,
                  absl::StrFormat(R"("scene_token": "%s")", Token(scene)));
    }
    for (int c = 0; c < kChannels.size(); ++c) {
      mountings.Add(
          100 * scene + c,
          absl::StrFormat(
              R"("sensor_token": "%s", "translation": [3.4, 0, 0.5], "rotation": [%s])",
              Token(c),
              c == kLidar ? "0.70710678, 0, 0, -0.70710678" : "1, 0, 0, 0"));
      writer.AddChannel(scene, c);
    }
  }
}

}  // namespace odobench::samples
