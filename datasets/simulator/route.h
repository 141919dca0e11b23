#ifndef DATASETS_SIMULATOR_ROUTE_H_
#define DATASETS_SIMULATOR_ROUTE_H_

#include <cstdint>
#include <filesystem>

#include "absl/status/statusor.h"
#include "datasets/simulator/world/motion.h"

namespace odobench::simulator {

struct Drive {
  Motion motion;
  double length_m = 0;
};

// A car that follows the positions, headings and pace of a trajectory file, for
// at most `max_length_m`. Height, pitch and roll come from seeded hills, since
// a real route's heights disagree with themselves where it crosses.
absl::StatusOr<Drive> DriveRoute(const std::filesystem::path& file,
                                 uint64_t seed, double max_length_m);

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_ROUTE_H_
