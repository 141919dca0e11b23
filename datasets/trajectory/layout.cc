#include "datasets/trajectory/layout.h"

#include <algorithm>
#include <numeric>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "datasets/common/poses.h"
#include "datasets/trajectory/stamps.h"

namespace odobench::trajectory_layout {
namespace {

using enum TrajectoryFormat;

// The header in lower-case letters, without units: "p_RS_R_x [m]" is "prsrx".
// Empty unless it names each column.
std::vector<std::string> ColumnNames(const TextTable& table) {
  std::vector<std::string> names;
  for (const std::string& field : table.header()) {
    if (field.starts_with('[') || field.starts_with('(')) continue;
    std::string name =
        absl::AsciiStrToLower(field.substr(0, field.find_first_of("[(")));
    if (name.ends_with("_m")) name.resize(name.size() - 2);
    std::erase_if(name, [](char c) { return !absl::ascii_isalpha(c); });
    names.push_back(name);
  }
  if (names.size() != table.num_columns()) names.clear();
  return names;
}

template <typename Predicate>
std::optional<int> FindColumn(const std::vector<std::string>& names,
                              Predicate fits) {
  const auto found = std::ranges::find_if(names, fits);
  if (found == names.end()) return std::nullopt;
  return found - names.begin();
}

// A header that names a position, and perhaps a quaternion, settles the order
// of the columns and lets others stand among them.
std::optional<Layout> NamedLayout(const TextTable& table) {
  const std::vector<std::string> names = ColumnNames(table);
  Layout layout = {.format = kTum};
  for (const char axis : {'x', 'y', 'z'}) {
    const auto column = FindColumn(names, [&](const std::string& name) {
      return name.ends_with(axis) &&
             (name.size() == 1 || name.starts_with('t') ||
              name.starts_with('p') || absl::StrContains(name, "position")) &&
             !absl::StrContains(name, "orientation");
    });
    if (!column) return std::nullopt;
    layout.pose_columns.push_back(*column);
  }
  for (const char axis : {'x', 'y', 'z', 'w'}) {
    const auto column = FindColumn(names, [&](const std::string& name) {
      return name.ends_with(axis) &&
             ((name.starts_with('q') && name.size() <= 4) ||
              name.starts_with("quat") ||
              absl::StrContains(name, "orientation"));
    });
    if (column) layout.pose_columns.push_back(*column);
  }
  // A ROS message's own stamp is nearer the truth than the time it arrived.
  layout.time_column = FindColumn(names, [](const std::string& name) {
    return absl::StrContains(name, "stamp");
  });
  if (!layout.time_column) {
    layout.time_column = FindColumn(names, [](const std::string& name) {
      return name == "t" || absl::StrContains(name, "time");
    });
  }
  if (!layout.time_column && std::ranges::count(layout.pose_columns, 0) == 0) {
    layout.time_column = 0;
  }
  if (layout.pose_columns.size() == 7) return layout;
  if (layout.pose_columns.size() > 3 || table.num_columns() > 5) {
    return std::nullopt;
  }
  layout.format = kPositions;
  return layout;
}

bool EndsLikeHomogeneousMatrix(const TextTable& table) {
  const int last = table.num_columns() - 1;
  if (last < 15) return false;
  for (int i = 0; i < 4; ++i) {
    if (table.Number(0, last - i).value_or(-1) != (i == 0)) return false;
  }
  return true;
}

// Twelve numbers after a frame number, a stamp or both.
absl::StatusOr<TrajectoryFormat> GuessTwelve(
    const TextTable& table, const TrajectoryFileOptions& options) {
  const int time_column = table.num_columns() - 13;
  if (!options.time_unit && HoldsFrameNumbers(table, time_column))
    return kKitti;
  if (!PoseFromMatrix(table, 0, time_column + 1).ok()) {
    // A damaged matrix must not pass for a position and angles.
    const bool has_matrices =
        PoseFromMatrix(table, table.num_rows() - 1, time_column + 1).ok();
    if (!has_matrices) return kApplanix;
  }
  const absl::StatusOr<TimeUnit> unit =
      options.time_unit ? *options.time_unit
                        : GuessTimeUnit(table, time_column,
                                        options.flag_prefix + "time_unit");
  RETURN_IF_ERROR(unit.status());
  return *unit == TimeUnit::kMicroseconds ? kBoreas : kMulran;
}

absl::StatusOr<TrajectoryFormat> GuessFormat(
    const TextTable& table, const TrajectoryFileOptions& options) {
  const int columns = table.num_columns();
  if (columns >= 3 && columns <= 5) {
    const std::vector<std::string> names = ColumnNames(table);
    const auto angle = FindColumn(names, [](const std::string& name) {
      return name.starts_with("lat") || name.starts_with("yaw") ||
             name.starts_with("theta") || name.starts_with("heading");
    });
    if (!angle) return kPositions;
    return table.Error(0, "the column ", Quoted(names[*angle]),
                       " is an angle, but rows this short must hold x, y and "
                       "z in metres; convert the file to TUM's form");
  }
  if (columns >= 7 && columns <= 9) return kTum;
  if (columns == 10 || columns == 11) return kOxford;
  if (columns == 12 || EndsLikeHomogeneousMatrix(table)) return kKitti;
  if (columns == 13 || columns == 14) return GuessTwelve(table, options);
  if (columns == 17) return kEuroc;
  return table.Error(0, "rows of ", columns,
                     " columns are no known trajectory: TUM has 8, KITTI 12, "
                     "Boreas and MulRan 13, Oxford 10, and positions 3 or 4");
}

int PoseWidth(const TextTable& table, TrajectoryFormat format) {
  switch (format) {
    case kPositions:
      return 3;
    case kTum:
      return 7;
    case kEuroc:
      return table.num_columns() == 17 ? 16 : 7;
    case kOxford:
      return 9;
    default:
      return EndsLikeHomogeneousMatrix(table) ? 16 : 12;
  }
}

}  // namespace

absl::StatusOr<Layout> FindLayout(const TextTable& table,
                                  const TrajectoryFileOptions& options) {
  if (!options.format) {
    if (const auto named = NamedLayout(table)) return *named;
  }
  ASSIGN_OR_RETURN(
      const TrajectoryFormat format,
      options.format ? *options.format : GuessFormat(table, options));
  const int width = PoseWidth(table, format);
  const int leading = table.num_columns() - width;
  const bool needs_stamp = format == kMulran || format == kBoreas ||
                           format == kApplanix || format == kOxford;
  if (leading < needs_stamp || leading > 2 ||
      (leading == 2 && !HoldsFrameNumbers(table, 0))) {
    return table.Error(0, "rows of ", table.num_columns(),
                       " columns do not fit the form '", FormatName(format),
                       "': a frame number if any, a stamp, and ", width,
                       " numbers (see ", options.flag_prefix, "format)");
  }
  Layout layout = {.format = format, .pose_columns = std::vector<int>(width)};
  if (leading > 0) layout.time_column = leading - 1;
  std::vector<int>& columns = layout.pose_columns;
  std::iota(columns.begin(), columns.end(), leading);
  if (format == kEuroc) {
    std::rotate(columns.begin() + 3, columns.begin() + 4, columns.begin() + 7);
  }
  return layout;
}

}  // namespace odobench::trajectory_layout
