#ifndef HARNESS_REPLAY_FRAME_SOURCE_H_
#define HARNESS_REPLAY_FRAME_SOURCE_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "datasets/api/dataset.h"
#include "harness/replay/schedule.h"

namespace odobench {

// Reads the frames of a run in the order that odometry.proto promises. A scan's
// stamp is known only once it is read, as files may be named for any instant of
// the sweep, so each stream is read one frame ahead.
class FrameSource {
 public:
  struct Item {
    ScheduledFrame place;
    absl::StatusOr<Frame> frame;
  };

  // `streams` belong to `sequence`, which must outlive the source. The first is
  // the primary sensor's. `degradation` may drop scans.
  static absl::StatusOr<FrameSource> Open(
      const Sequence& sequence, const std::vector<const Stream*>& streams,
      const FrameRange& range = {}, const Degradation& degradation = {});

  // Empty after the last scan. A damaged frame keeps its place.
  std::optional<Item> Next();

  // Of the primary sensor's scans.
  const std::vector<ScheduledFrame>& schedule() const { return schedule_; }
  std::string PathOf(const ScheduledFrame& place) const;
  // What the readers say of the frames read so far, and the warnings of the
  // assisting streams. Those about such a stream begin with its name.
  std::vector<std::string> Notes() const;

 private:
  struct Cursor {
    const Stream* stream;
    std::unique_ptr<FrameReader> reader;
    // Into the schedule for the primary stream, else into the stream's frames.
    int next = 0;
    std::optional<Item> ahead;
    int64_t due_ns = 0;
  };

  // Whether the stream has a frame ahead.
  bool Fill(int stream);

  std::string folder_;
  std::vector<ScheduledFrame> schedule_;
  std::vector<Cursor> cursors_;
};

}  // namespace odobench

#endif  // HARNESS_REPLAY_FRAME_SOURCE_H_
