#include "datasets/common/navtech.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "datasets/common/define_dataset.h"
#include "datasets/common/streams.h"
#include "datasets/io/bytes.h"
#include "datasets/io/file.h"
#include "datasets/io/png.h"
#include "modules/common/geometry.h"

namespace odobench {
namespace {

namespace fs = std::filesystem;

constexpr int kMetadataBytes = 11;
constexpr int kCountsPerTurn = 5600;
constexpr int kUsualAzimuths = 400;
constexpr char kPlainForm[] = "plain";

int EncoderCount(const GreyView& image, int row) {
  return LoadLittleEndian<uint16_t>(image.row(row) + 8);
}

// True when the bytes that would be encoder counts advance as an antenna does.
bool HasMetadata(const GreyView& image) {
  if (image.width <= kMetadataBytes || image.height < 2) return false;
  const int even_step = std::max(kCountsPerTurn / image.height, 1);
  int steady_rows = 0;
  for (int row = 1; row < image.height; ++row) {
    const int count = EncoderCount(image, row);
    const int step = count - EncoderCount(image, row - 1);
    steady_rows += count <= kCountsPerTurn && step > 0 && step <= 3 * even_step;
  }
  return 2 * steady_rows >= image.height;
}

void CopyRows(const GreyView& image, PolarScan& scan) {
  const int bins = image.width - kMetadataBytes;
  scan.set_num_range_bins(bins);
  std::string& power = *scan.mutable_power();
  power.reserve(int64_t{bins} * image.height);
  for (int row = 0; row < image.height; ++row) {
    power.append(reinterpret_cast<const char*>(image.row(row)) + kMetadataBytes,
                 bins);
    scan.add_azimuth_rad(
        WrapAzimuth(-2 * kPi * EncoderCount(image, row) / kCountsPerTurn));
  }
}

void CopyColumns(const GreyView& image, PolarScan& scan) {
  const int bins = image.height;
  scan.set_num_range_bins(bins);
  std::string& power = *scan.mutable_power();
  power.resize(int64_t{bins} * image.width);
  // In bands of bins, so that the rows being read stay in the cache.
  constexpr int kBand = 64;
  const GreyView local = image;
  for (int first = 0; first < bins; first += kBand) {
    const int end = std::min(first + kBand, bins);
    for (int column = 0; column < local.width; ++column) {
      char* const out = &power[int64_t{column} * bins];
      for (int bin = first; bin < end; ++bin) {
        out[bin] = static_cast<char>(local.row(bin)[column]);
      }
    }
  }
  // Where both forms of a scan exist, the encoder puts a column mid-step.
  for (int column = 0; column < image.width; ++column) {
    scan.add_azimuth_rad(2 * kPi * (1 - (column + 0.5) / image.width));
  }
}

class NavtechReader : public FileFrameReader {
 public:
  NavtechReader(const Sequence& sequence, const Stream& stream,
                const NavtechClock& clock)
      : FileFrameReader(sequence, stream),
        clock_(clock),
        is_plain_(IsPlainNavtech(stream)),
        num_bins_(stream.sensor().spinning_radar().num_range_bins()) {}

  std::vector<std::string> Notes() const override {
    if (num_retimed_ == 0) return {};
    return {absl::StrCat("scans timed by their names, as the stamps of their ",
                         "rows do not fit: ", num_retimed_)};
  }

 private:
  // From the first azimuth to the last.
  struct Sweep {
    int64_t middle_ns;
    int64_t span_ns;
  };

  absl::Status Decode(const fs::path& file, const FrameLocation& location,
                      Frame& frame) override {
    ASSIGN_OR_RETURN(const GreyView image, png_.Read(file));
    const int bins = is_plain_ ? image.height : image.width - kMetadataBytes;
    if (bins != num_bins_) {
      return FileError(file, "the image of ", image.width, " x ", image.height,
                       " pixels does not have the ", num_bins_,
                       " range bins of the first scan");
    }
    if (!is_plain_ && !HasMetadata(image)) {
      return FileError(file, "the rows do not start with time and azimuth");
    }
    PolarScan& scan = *frame.mutable_polar_scan();
    (is_plain_ ? CopyColumns : CopyRows)(image, scan);
    const int rows = scan.azimuth_rad_size();
    const Sweep sweep = TimeSweep(image, location, rows);
    frame.set_stamp_ns(sweep.middle_ns);
    // Rows are stamped in bursts, up to 7 ms off; the antenna turns evenly.
    for (int row = 0; row < rows; ++row) {
      scan.add_time_offset_s(NsToSeconds(sweep.span_ns) *
                             (row / std::max(rows - 1.0, 1.0) - 0.5));
    }
    return absl::OkStatus();
  }

  Sweep TimeSweep(const GreyView& image, const FrameLocation& location,
                  int rows) {
    const int64_t span_ns = location.duration_ns() * (rows - 1) / rows;
    const Sweep by_name = {
        location.stamp_ns() +
            std::llround((0.5 - clock_.name_fraction) * span_ns),
        span_ns};
    if (is_plain_) return by_name;
    const auto first = LoadLittleEndian<int64_t>(image.row(0));
    const auto last = LoadLittleEndian<int64_t>(image.row(rows - 1));
    const auto is_near = [&](int64_t ticks, int64_t expected_ns) {
      return std::abs(1.0 * ticks * clock_.ns_per_tick - expected_ns) <
             0.45 * span_ns;
    };
    if (!is_near(first, by_name.middle_ns - span_ns / 2) ||
        !is_near(last, by_name.middle_ns + span_ns / 2)) {
      ++num_retimed_;
      return by_name;
    }
    // Rounded up to a whole tick, as the stamps of Oxford's truth are.
    return {(first + (last - first + 1) / 2) * clock_.ns_per_tick,
            (last - first) * clock_.ns_per_tick};
  }

  NavtechClock clock_;
  bool is_plain_;
  int num_bins_;
  int num_retimed_ = 0;
  PngDecoder png_;
};

absl::Status DescribeScan(const fs::path& file, Stream& stream) {
  PngDecoder png;
  ASSIGN_OR_RETURN(const GreyView image, png.Read(file));
  SpinningRadarDescription& radar =
      *stream.mutable_sensor()->mutable_spinning_radar();
  if (HasMetadata(image)) {
    radar.set_num_azimuths(image.height);
    radar.set_num_range_bins(image.width - kMetadataBytes);
    return absl::OkStatus();
  }
  if (image.width > std::max(image.height, kUsualAzimuths)) {
    return FileError(file, "the image of ", image.width, " x ", image.height,
                     " pixels has neither time and azimuth at the start of ",
                     "each row, nor a row for each range bin");
  }
  radar.set_num_azimuths(image.width);
  radar.set_num_range_bins(image.height);
  stream.set_encoding(kPlainForm);
  stream.add_warnings(
      "the scans hold no times or azimuths, so both are spread evenly");
  return absl::OkStatus();
}

}  // namespace

absl::Status InspectNavtechScans(const fs::path& folder, Stream& stream) {
  SkipCutOffEnd(folder, /*point_bytes=*/1, stream);
  // A damaged first scan fails the runs that reach it, not the others.
  constexpr int kScansTried = 3;
  absl::Status first_failure;
  for (int i = 0; i < std::min(kScansTried, stream.frames_size()); ++i) {
    const absl::Status status =
        DescribeScan(folder / stream.frames(i).path(), stream);
    if (status.ok()) return status;
    first_failure.Update(status);
  }
  return first_failure;
}

bool IsPlainNavtech(const Stream& stream) {
  return stream.encoding() == kPlainForm;
}

std::unique_ptr<FrameReader> NewNavtechReader(const Sequence& sequence,
                                              const Stream& stream,
                                              const NavtechClock& clock) {
  return std::make_unique<NavtechReader>(sequence, stream, clock);
}

}  // namespace odobench
