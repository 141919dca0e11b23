#include "datasets/folder/target_file.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "datasets/io/file.h"
#include "datasets/io/text_table.h"
#include "modules/common/geometry.h"

namespace odobench::own {
namespace {

// "Range [m]" and "range_m" both give "rangem".
std::string Simplified(std::string_view name) {
  std::string simple;
  for (const char c : name) {
    if (absl::ascii_isalnum(c)) simple.push_back(absl::ascii_tolower(c));
  }
  return simple;
}

// A row's numbers by the names of their columns, in SI units.
class Row {
 public:
  Row(const TextTable& table, const std::map<std::string, int>& columns,
      int row)
      : table_(table), columns_(columns), row_(row) {}

  std::optional<double> Get(std::initializer_list<std::string> names) {
    for (const std::string& name : names) {
      for (const std::string unit :
           {"", "m", "mps", "ms", "mpers", "dbsm", "rad", "deg"}) {
        const auto column = columns_.find(name + unit);
        if (column == columns_.end()) continue;
        const absl::StatusOr<double> number =
            table_.Number(row_, column->second);
        status_.Update(number.status());
        if (std::abs(number.value_or(0)) > 1e4)
          status_.Update(table_.Error(row_, name, " is absurdly large"));
        return number.value_or(0) * (unit == "deg" ? DegToRad(1) : 1);
      }
    }
    return std::nullopt;
  }

  const absl::Status& status() const { return status_; }

 private:
  const TextTable& table_;
  const std::map<std::string, int>& columns_;
  int row_;
  absl::Status status_;
};

absl::StatusOr<RadarTarget> ToTarget(Row& row, const AutomotiveRadar& radar) {
  std::optional<double> x_m = row.Get({"x"});
  std::optional<double> y_m = row.Get({"y"});
  if (!x_m || !y_m) {
    const std::optional<double> range_m = row.Get({"range"});
    const std::optional<double> azimuth_rad = row.Get({"azimuth"});
    if (!range_m || !azimuth_rad)
      return InvalidInput("no columns are named x and y, or range and azimuth");
    if (std::abs(*azimuth_rad) > 2 * kPi + 0.01) {
      return InvalidInput(
          "an azimuth is over a turn; name a column of degrees azimuth_deg");
    }
    x_m = *range_m * std::cos(*azimuth_rad);
    y_m = *range_m * std::sin(*azimuth_rad);
  }
  const std::optional<double> doppler =
      row.Get({"doppler", "rangerate", "radialvelocity", "vr"});
  if (!doppler) return InvalidInput("no column is named doppler");
  RadarTarget target;
  target.set_x_m(*x_m);
  target.set_y_m(*y_m);
  target.set_doppler_m_per_s(
      radar.doppler_positive_when_approaching() ? -*doppler : *doppler);
  target.set_sigma_range_m(
      row.Get({"sigmarange"}).value_or(radar.sigma_range_m()));
  target.set_sigma_azimuth_rad(
      row.Get({"sigmaazimuth"}).value_or(DegToRad(radar.sigma_azimuth_deg())));
  target.set_sigma_doppler_m_per_s(
      row.Get({"sigmadoppler"}).value_or(radar.sigma_doppler_m_per_s()));
  target.set_cross_section_dbsm(row.Get({"rcs"}).value_or(0));
  if (std::min({target.sigma_range_m(), target.sigma_azimuth_rad(),
                target.sigma_doppler_m_per_s()}) <= 0) {
    return InvalidInput("a sigma is not positive");
  }
  return target;
}

}  // namespace

absl::StatusOr<RadarTargets> ReadTargetFile(const std::filesystem::path& file,
                                            const AutomotiveRadar& radar) {
  constexpr int64_t kMaxTargetFileBytes = 16 << 20;
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(file, kMaxTargetFileBytes));
  ASSIGN_OR_RETURN(const TextTable table,
                   TextTable::Parse(std::move(bytes), file.string()));
  std::vector<std::string_view> names(table.header().begin(),
                                      table.header().end());
  if (radar.has_columns()) names = SplitFields(radar.columns());
  if (table.num_rows() > 0 && names.size() != table.num_columns()) {
    return FileError(file, "its ", table.num_columns(),
                     " columns need names, such as x y doppler: ",
                     "in a header, or as `columns` in the description");
  }
  std::map<std::string, int> columns;
  for (int i = 0; i < names.size(); ++i)
    columns.try_emplace(Simplified(names[i]), i);
  RadarTargets scan;
  for (int i = 0; i < table.num_rows(); ++i) {
    Row row(table, columns, i);
    const absl::StatusOr<RadarTarget> target = ToTarget(row, radar);
    RETURN_IF_ERROR(row.status());
    if (!target.ok()) return table.Error(i, target.status().message());
    if (target->x_m() != 0 || target->y_m() != 0) *scan.add_targets() = *target;
  }
  return scan;
}

}  // namespace odobench::own
