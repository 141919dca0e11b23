#include "harness/replay/frame_source.h"

#include <filesystem>
#include <span>
#include <utility>

#include "harness/replay/primary_kinds.h"
#include "modules/api/status.h"
#include "modules/api/validation.h"

namespace odobench {

absl::StatusOr<FrameSource> FrameSource::Open(
    const Sequence& sequence, const std::vector<const Stream*>& streams,
    const FrameRange& range, const Degradation& degradation) {
  FrameSource source;
  source.folder_ = sequence.folder();
  for (const Stream* stream : streams) {
    ASSIGN_OR_RETURN(auto reader, OpenStream(sequence, *stream));
    source.cursors_.push_back({stream, std::move(reader)});
  }
  RETURN_IF_ERROR(ValidateRig(RigOf(streams)));
  ASSIGN_OR_RETURN(source.schedule_,
                   ScheduleFrames({streams[0]}, range, degradation));
  for (int i = 1; i < streams.size(); ++i) {
    source.cursors_[i].next =
        FirstAssistingFrame(*streams[i], streams[0]->sensor(),
                            streams[0]->frames(range.first).stamp_ns());
  }
  return source;
}

bool FrameSource::Fill(int stream) {
  Cursor& cursor = cursors_[stream];
  if (cursor.ahead) return true;
  const int end = stream == 0 ? schedule_.size() : cursor.stream->frames_size();
  if (cursor.next == end) return false;
  const int index = stream == 0 ? schedule_[cursor.next].index : cursor.next;
  ++cursor.next;
  const FrameLocation& location = cursor.stream->frames(index);
  absl::StatusOr<Frame> frame = cursor.reader->Read(location);
  if (frame.ok() && frame->has_radar_targets() &&
      cursor.stream->sensor().kind() == Sensor::AUTOMOTIVE_RADAR) {
    Flatten(*frame->mutable_radar_targets());
  }
  cursor.due_ns = (frame.ok() ? frame->stamp_ns() : location.stamp_ns()) -
                  LeadNs(cursor.stream->sensor(), cursors_[0].stream->sensor());
  cursor.ahead = {{stream, index}, std::move(frame)};
  return true;
}

std::optional<FrameSource::Item> FrameSource::Next() {
  if (!Fill(0)) return std::nullopt;
  // Of frames that are due together, the scan comes last.
  int first = 0;
  for (int i = cursors_.size() - 1; i > 0; --i) {
    if (Fill(i) && cursors_[i].due_ns <= cursors_[first].due_ns) first = i;
  }
  return std::exchange(cursors_[first].ahead, std::nullopt);
}

std::string FrameSource::PathOf(const ScheduledFrame& place) const {
  return std::filesystem::path(folder_) /
         cursors_[place.stream].stream->frames(place.index).path();
}

std::vector<std::string> FrameSource::Notes() const {
  std::vector<std::string> notes = cursors_[0].reader->Notes();
  for (const Cursor& cursor : std::span(cursors_).subspan(1)) {
    const std::string whose = cursor.stream->sensor().name() + ": ";
    for (const std::string& warning : cursor.stream->warnings())
      notes.push_back(whose + warning);
    for (const std::string& note : cursor.reader->Notes())
      notes.push_back(whose + note);
  }
  return notes;
}

}  // namespace odobench
