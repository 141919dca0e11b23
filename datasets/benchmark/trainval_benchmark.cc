// Times the search of a generated nuScenes of trainval's size: 850 scenes, 2.6
// million rows in each of two tables, and 1.4 million radar and lidar files.
//
// usage: trainval_benchmark FOLDER [SCENE_PATTERN]
// An absent FOLDER is generated first, and takes 2 GB.

#include <sys/resource.h>

#include <chrono>
#include <ctime>
#include <iostream>

#include "absl/strings/str_format.h"
#include "datasets/api/search.h"
#include "datasets/io/file.h"
#include "datasets/testing/samples.h"

int main(int argc, char** argv) {
  if (argc < 2) {
    std::cerr << "usage: trainval_benchmark FOLDER [SCENE_PATTERN]\n";
    return 2;
  }
  if (!odobench::IsFolder(argv[1])) {
    odobench::samples::WriteNuscenes(argv[1], {.version = "v1.0-trainval",
                                               .scenes = 850,
                                               .radar_frames = 260,
                                               .lidar_frames = 390,
                                               .camera_frames = 235});
  }
  const auto start = std::chrono::steady_clock::now();
  const std::clock_t cpu_start = std::clock();
  const auto found =
      odobench::FindSequences({argv[1]}, {{argc > 2 ? argv[2] : "*"}});
  const double cpu_s =
      static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC;
  const std::chrono::duration<double> wall =
      std::chrono::steady_clock::now() - start;
  if (!found.ok() || !found->failures.empty()) {
    std::cerr << (found.ok() ? found->failures[0] : found.status()) << "\n";
    return 1;
  }
  rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  absl::PrintF("%d scenes in %.1f s (%.1f s of CPU), peak memory %d MB\n",
               found->sequences.size(), wall.count(), cpu_s,
               usage.ru_maxrss / 1024);
  return 0;
}
