#include "datasets/nuscenes/radar.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "datasets/api/define_dataset.h"
#include "datasets/io/bytes.h"
#include "datasets/io/file.h"
#include "datasets/io/text.h"

namespace odobench::nuscenes {
namespace {

constexpr int64_t kMaxRadarFileBytes = 16 << 20;
constexpr size_t kRecordBytes = 43;
constexpr std::string_view kFields =
    "x y z dyn_prop id rcs vx vy vx_comp vy_comp is_quality_valid ambig_state "
    "x_rms y_rms invalid_state pdh0 vx_rms vy_rms";
constexpr std::string_view kSizes = "4 4 4 1 2 4 4 4 4 4 1 1 1 1 1 1 1 1";

// vx_comp and vy_comp are left unread: they derive from the truth.
struct Record {
  explicit Record(const char* bytes)
      : x_m(LoadLittleEndian<float>(bytes)),
        y_m(LoadLittleEndian<float>(bytes + 4)),
        rcs_dbsm(LoadLittleEndian<float>(bytes + 15)),
        vx_m_per_s(LoadLittleEndian<float>(bytes + 19)),
        vy_m_per_s(LoadLittleEndian<float>(bytes + 23)),
        dyn_prop(bytes[12]),
        ambig_state(bytes[36]),
        x_rms(bytes[37]),
        y_rms(bytes[38]),
        invalid_state(bytes[39]),
        vx_rms(bytes[41]),
        vy_rms(bytes[42]) {}

  double x_m, y_m, rcs_dbsm, vx_m_per_s, vy_m_per_s;
  uint8_t dyn_prop, ambig_state, x_rms, y_rms, invalid_state, vx_rms, vy_rms;
};

// What follows `key` on its line of the header.
std::string_view HeaderValue(std::string_view header, const std::string& key) {
  for (const std::string_view line : SplitLines(header)) {
    if (line.starts_with(key + " ")) return Trim(line.substr(key.size()));
  }
  return {};
}

// The packed records of a PCD file. A cut-off file is an out-of-range error.
absl::StatusOr<std::string_view> FindRecords(std::string_view file) {
  constexpr size_t kMaxHeaderBytes = 2048;
  const std::string_view start = file.substr(0, kMaxHeaderBytes);
  const size_t header_end = start.find('\n', start.find("\nDATA ") + 1);
  if (start.find("\nDATA ") == std::string_view::npos ||
      header_end == std::string_view::npos) {
    return absl::OutOfRangeError(
        "cut off, or not a PCD file: it has no DATA line");
  }
  const std::string_view header = file.substr(0, header_end);
  const std::optional<int64_t> count =
      ParseInteger(HeaderValue(header, "POINTS"));
  if (HeaderValue(header, "FIELDS") != kFields ||
      HeaderValue(header, "SIZE") != kSizes ||
      HeaderValue(header, "DATA") != "binary" || count.value_or(-1) < 0) {
    return InvalidInput(
        "not a binary PCD file with the 18 fields of a nuScenes radar");
  }
  const std::string_view records = file.substr(header_end + 1);
  if (*count > records.size() / kRecordBytes) {
    return absl::OutOfRangeError(absl::StrCat("cut off: it holds ",
                                              records.size() / kRecordBytes,
                                              " of its ", *count, " targets"));
  }
  return records.substr(0, *count * kRecordBytes);
}

bool IsAnyOf(int value, std::initializer_list<int> values) {
  return std::ranges::find(values, value) != values.end();
}

bool Passes(const Record& record, Settings::TargetFilter filter) {
  switch (filter) {
    case Settings::PAPER:
      return IsAnyOf(record.invalid_state, {0, 4, 11});
    case Settings::DEVKIT:
      return record.invalid_state == 0 && record.dyn_prop <= 6 &&
             record.ambig_state == 3;
    case Settings::USABLE:
      return IsAnyOf(record.invalid_state,
                     {0, 4, 8, 9, 10, 11, 12, 15, 16, 17});
    default:
      return true;
  }
}

// A vehicle that has "stopped" (7) may drive off, so it counts as unknown.
RadarTarget::Motion MotionOf(int dyn_prop) {
  if (IsAnyOf(dyn_prop, {1, 3, 5})) return RadarTarget::STATIONARY;
  return IsAnyOf(dyn_prop, {0, 2, 6}) ? RadarTarget::MOVING
                                      : RadarTarget::MOTION_UNKNOWN;
}

// The rms fields are codes; this fits the maker's table, in m or m/s.
double SigmaOf(int code) {
  static const auto kSigmas = [] {
    std::array<double, 32> sigmas;
    for (int i = 0; i < sigmas.size(); ++i)
      sigmas[i] = 0.005 * std::exp(0.2534 * i);
    return sigmas;
  }();
  return kSigmas[std::min(code, 31)];
}

// Cartesian noise is carried to range, azimuth and range rate to first order.
RadarTarget ToTarget(const Record& record) {
  const double range_m = std::hypot(record.x_m, record.y_m);
  const double cosine = record.x_m / range_m;
  const double sine = record.y_m / range_m;
  const double sigma_x_m = SigmaOf(record.x_rms);
  const double sigma_y_m = SigmaOf(record.y_rms);
  RadarTarget target;
  target.set_x_m(record.x_m);
  target.set_y_m(record.y_m);
  target.set_doppler_m_per_s(cosine * record.vx_m_per_s +
                             sine * record.vy_m_per_s);
  target.set_sigma_range_m(std::hypot(cosine * sigma_x_m, sine * sigma_y_m));
  target.set_sigma_azimuth_rad(
      std::hypot(sine * sigma_x_m, cosine * sigma_y_m) / range_m);
  const double across_m_per_s =
      cosine * record.vy_m_per_s - sine * record.vx_m_per_s;
  target.set_sigma_doppler_m_per_s(std::hypot(
      across_m_per_s * target.sigma_azimuth_rad(),
      cosine * SigmaOf(record.vx_rms), sine * SigmaOf(record.vy_rms)));
  target.set_motion(MotionOf(record.dyn_prop));
  target.set_cross_section_dbsm(record.rcs_dbsm);
  return target;
}

class RadarReader : public FileFrameReader {
 public:
  RadarReader(const Sequence& sequence, const Stream& stream,
              Settings::TargetFilter filter)
      : FileFrameReader(sequence, stream), filter_(filter) {}

  std::vector<std::string> Notes() const override {
    return {absl::StrCat("the target filter ",
                         Settings::TargetFilter_Name(filter_), " kept ",
                         num_kept_, " of ", num_seen_, " targets")};
  }

 private:
  absl::Status Decode(const std::filesystem::path& file,
                      const FrameLocation& /*location*/,
                      Frame& frame) override {
    RETURN_IF_ERROR(ReadFileInto(file, bytes_, kMaxRadarFileBytes));
    ASSIGN_OR_RETURN(const std::string_view records,
                     Annotate(FindRecords(bytes_), file.string()));
    RadarTargets& scan = *frame.mutable_radar_targets();
    for (size_t start = 0; start < records.size(); start += kRecordBytes) {
      const Record record(&records[start]);
      // An empty scan is stored as one target of NaN.
      if (std::isnan(record.x_m) && start == 0) break;
      if (!(std::abs(record.x_m) + std::abs(record.y_m) +
                std::abs(record.vx_m_per_s) + std::abs(record.vy_m_per_s) <
            1e4)) {
        return FileError(file,
                         "damaged: a target is NaN or absurdly far or fast");
      }
      ++num_seen_;
      const bool has_direction =
          std::abs(record.x_m) + std::abs(record.y_m) > 0.01;
      if (has_direction && Passes(record, filter_))
        *scan.add_targets() = ToTarget(record);
    }
    num_kept_ += scan.targets_size();
    return absl::OkStatus();
  }

  Settings::TargetFilter filter_;
  int64_t num_seen_ = 0;
  int64_t num_kept_ = 0;
  std::string bytes_;
};

}  // namespace

bool RadarFileIsCutOff(const std::filesystem::path& file) {
  const absl::StatusOr<std::string> bytes = ReadFile(file, kMaxRadarFileBytes);
  return bytes.ok() && absl::IsOutOfRange(FindRecords(*bytes).status());
}

std::unique_ptr<FrameReader> NewRadarReader(const Sequence& sequence,
                                            const Stream& stream,
                                            Settings::TargetFilter filter) {
  return std::make_unique<RadarReader>(sequence, stream, filter);
}

}  // namespace odobench::nuscenes
