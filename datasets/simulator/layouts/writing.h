// What several layouts have in common.

#ifndef DATASETS_SIMULATOR_LAYOUTS_WRITING_H_
#define DATASETS_SIMULATOR_LAYOUTS_WRITING_H_

#include <bit>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <functional>
#include <string>

#include "Eigen/Geometry"
#include "absl/status/status.h"
#include "datasets/simulator/world/motion.h"
#include "modules/api/odometry.pb.h"

namespace odobench::simulator {

// Evenly spaced instants, in whole microseconds after the motion's start. Each
// is at least half a period from either end.
class Schedule {
 public:
  // Sensors of one vehicle differ in `delay_us`: they are not synchronised.
  Schedule(const Motion& motion, double rate_hz, int64_t delay_us = 0);

  int size() const { return size_; }
  int64_t TimeUs(int index) const { return first_us_ + index * period_us_; }
  double TimeS(int index) const { return TimeUs(index) / 1e6; }

 private:
  int64_t period_us_;
  int64_t first_us_;
  int size_;
};

template <typename... Numbers>
void AppendLittleEndian(std::string& bytes, Numbers... numbers) {
  static_assert(std::endian::native == std::endian::little);
  char packed[(sizeof(numbers) + ...)];
  char* next = packed;
  ((std::memcpy(next, &numbers, sizeof(numbers)), next += sizeof(numbers)),
   ...);
  bytes.append(packed, sizeof(packed));
}

// Writes `line(0)`, `line(1)` and so on, without holding them all in memory.
absl::Status WriteLines(const std::filesystem::path& path, int count,
                        const std::function<std::string(int)>& line);

// The twelve numbers of the top three rows.
std::string MatrixRows(const Eigen::Isometry3d& pose, const char* separator);

absl::Status WriteGreyPng(const std::filesystem::path& path, int width,
                          const std::string& pixels);

// The PNG form of Oxford and MulRan: each row starts with its stamp, its
// clockwise encoder count and a validity flag.
absl::Status WriteNavtechPng(const std::filesystem::path& path,
                             const PolarScan& scan,
                             const std::function<int64_t(int row)>& stamp_of);

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_LAYOUTS_WRITING_H_
