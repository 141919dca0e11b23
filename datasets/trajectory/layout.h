// Which columns of a trajectory file hold what.

#ifndef DATASETS_TRAJECTORY_LAYOUT_H_
#define DATASETS_TRAJECTORY_LAYOUT_H_

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "datasets/io/text_table.h"
#include "datasets/trajectory/trajectory_format.h"

namespace odobench::trajectory_layout {

struct Layout {
  TrajectoryFormat format;
  // Of the stamp or frame number.
  std::optional<int> time_column;
  // In the format's own order; quaternions as x, y, z, w.
  std::vector<int> pose_columns;
};

// Follows `options.format` if it is set; otherwise the header's names, or the
// number of columns and the first row. `table` has rows.
absl::StatusOr<Layout> FindLayout(const TextTable& table,
                                  const TrajectoryFileOptions& options);

}  // namespace odobench::trajectory_layout

#endif  // DATASETS_TRAJECTORY_LAYOUT_H_
