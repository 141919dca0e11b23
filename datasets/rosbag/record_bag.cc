#include "datasets/rosbag/record_bag.h"

#include "datasets/io/file.h"
#include "datasets/rosbag/decompress.h"

namespace odobench::rosbag {

RecordBag::RecordBag(const std::filesystem::path& file, uint64_t first_record)
    : input_(file, std::ios::binary),
      file_size_(FileSize(file).value_or(0)),
      first_record_(first_record) {}

absl::StatusOr<std::string_view> RecordBag::ReadAt(uint64_t position,
                                                   uint64_t size) {
  if (position > file_size_ || size > file_size_ - position) {
    return absl::OutOfRangeError(
        "damaged: a record runs past the end of the file");
  }
  RETURN_IF_ERROR(CheckMessageSize(size));
  // Never shrunk, so that large reads do not clear it again and again.
  if (buffer_.size() < size) buffer_.resize(size);
  input_.seekg(static_cast<std::streamoff>(position));
  if (!input_.read(buffer_.data(), static_cast<std::streamsize>(size)))
    return InvalidInput("cannot be read");
  return std::string_view(buffer_.data(), size);
}

absl::Status RecordBag::VisitBlock(
    uint64_t position, std::string_view records,
    const std::function<void(const Message&)>& visit) {
  for (Cursor cursor(records); !cursor.at_end();) {
    const Place place = {position, cursor.position()};
    ASSIGN_OR_RETURN(const std::optional<MessageRecord> record,
                     TakeRecord(cursor));
    if (!record) continue;
    const auto topic = topics_.find(record->topic_id);
    if (topic == topics_.end())
      return InvalidInput("damaged: a message has no topic");
    visit({topic->second, record->bytes, record->logged_ns, place});
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> RecordBag::Scan(
    const std::function<void(const Message&)>& visit) {
  held_position_.reset();
  const bool is_complete = IsComplete();
  for (uint64_t position = first_record_; position < file_size_;) {
    const absl::StatusOr<Block> block = ReadBlock(position);
    if (!is_complete && absl::IsOutOfRange(block.status())) return false;
    const absl::Status status =
        block.ok() ? VisitBlock(position, block->records, visit)
                   : block.status();
    if (!status.ok())
      return Annotate(status, absl::StrCat("at byte ", position));
    position = block->next;
  }
  return is_complete;
}

absl::StatusOr<std::string_view> RecordBag::Fetch(const Place& place) {
  if (held_position_ != place.block) {
    held_position_.reset();
    ASSIGN_OR_RETURN(const Block block, ReadBlock(place.block));
    held_position_ = place.block;
    held_records_ = block.records;
  }
  Cursor cursor(held_records_);
  cursor.Take(place.offset);
  ASSIGN_OR_RETURN(const std::optional<MessageRecord> record,
                   TakeRecord(cursor));
  if (!record) return InvalidInput("has changed since the search");
  return record->bytes;
}

}  // namespace odobench::rosbag
