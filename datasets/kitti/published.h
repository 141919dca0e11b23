#ifndef DATASETS_KITTI_PUBLISHED_H_
#define DATASETS_KITTI_PUBLISHED_H_

namespace odobench::kitti {

// An odometry sequence with public truth, and its place in the raw data.
struct PublishedSequence {
  const char* name;
  int num_sweeps;
  const char* raw_drive;
  int first_raw_sweep;
};

inline constexpr PublishedSequence kPublishedSequences[] = {
    {"00", 4541, "2011_10_03_drive_0027_sync", 0},
    {"01", 1101, "2011_10_03_drive_0042_sync", 0},
    {"02", 4661, "2011_10_03_drive_0034_sync", 0},
    {"03", 801, "2011_09_26_drive_0067_sync", 0},
    {"04", 271, "2011_09_30_drive_0016_sync", 0},
    {"05", 2761, "2011_09_30_drive_0018_sync", 0},
    {"06", 1101, "2011_09_30_drive_0020_sync", 0},
    {"07", 1101, "2011_09_30_drive_0027_sync", 0},
    {"08", 4071, "2011_09_30_drive_0028_sync", 1100},
    {"09", 1591, "2011_09_30_drive_0033_sync", 0},
    {"10", 1201, "2011_09_30_drive_0034_sync", 0},
};

}  // namespace odobench::kitti

#endif  // DATASETS_KITTI_PUBLISHED_H_
