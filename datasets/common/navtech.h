// Polar PNGs of Navtech radars, which turn clockwise from ahead. They come in
// two forms, told apart by content. In the first, each row is an azimuth and
// starts with 11 bytes of time, encoder count and validity. The plain form has
// a column for each azimuth, a row for each range bin, and nothing else.

#ifndef DATASETS_COMMON_NAVTECH_H_
#define DATASETS_COMMON_NAVTECH_H_

#include <cstdint>
#include <filesystem>
#include <memory>

#include "absl/status/status.h"
#include "datasets/api/dataset.h"

namespace odobench {

// Finishes a stream whose frames are listed: skips a cut-off end, and takes the
// form and the numbers of azimuths and range bins from the first sound scan.
absl::Status InspectNavtechScans(const std::filesystem::path& folder,
                                 Stream& stream);

// Whether an inspected stream is of the plain form.
bool IsPlainNavtech(const Stream& stream);

struct NavtechClock {
  // The unit of the rows' stamps.
  int64_t ns_per_tick;
  // The instant of a file's name: 0 at the first azimuth, 1 at the last. A
  // name at 0.5 is the frame's stamp.
  double name_fraction;
};

// The stream's frames need their durations.
std::unique_ptr<FrameReader> NewNavtechReader(const Sequence& sequence,
                                              const Stream& stream,
                                              const NavtechClock& clock);

}  // namespace odobench

#endif  // DATASETS_COMMON_NAVTECH_H_
