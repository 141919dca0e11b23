// The ROS 1 bag format, version 2.0. A record is a header of name=value fields
// and then data, each after its 32-bit length.

#include <string>

#include "datasets/rosbag/decompress.h"
#include "datasets/rosbag/record_bag.h"
#include "modules/api/status.h"

namespace odobench::rosbag {
namespace {

constexpr std::string_view kMessageOp = "\x02";
constexpr std::string_view kChunkOp = "\x05";
constexpr std::string_view kConnectionOp = "\x07";

// Empty if there is none.
std::string_view FieldOf(std::string_view fields, std::string_view name) {
  for (Cursor cursor(fields); !cursor.at_end();) {
    const std::string_view field = cursor.TakeCounted();
    if (field.starts_with(name) && field.substr(name.size()).starts_with('=')) {
      return field.substr(name.size() + 1);
    }
  }
  return {};
}

class Ros1Bag : public RecordBag {
 public:
  explicit Ros1Bag(const std::filesystem::path& file)
      : RecordBag(file, kRos1Magic.size()) {}

 private:
  // Closing a bag writes the place of its index into the first record.
  bool IsComplete() override {
    const absl::StatusOr<Block> first = ReadBlock(kRos1Magic.size());
    if (!first.ok()) return false;
    const std::string_view header = Cursor(first->records).TakeCounted();
    index_position_ = Cursor(FieldOf(header, "index_pos")).Read<uint64_t>();
    return index_position_ > 0 && index_position_ <= file_size();
  }

  absl::StatusOr<Block> ReadBlock(uint64_t position) override {
    // The index repeats what the chunks hold.
    if (position == index_position_) return Block{{}, file_size()};
    uint64_t size = 0;
    for (int part = 0; part < 2; ++part) {
      ASSIGN_OR_RETURN(const std::string_view length,
                       ReadAt(position + size, 4));
      size += 4 + uint64_t{Cursor(length).Read<uint32_t>()};
    }
    ASSIGN_OR_RETURN(const std::string_view record, ReadAt(position, size));
    Cursor cursor(record);
    const std::string_view header = cursor.TakeCounted();
    if (FieldOf(header, "op") != kChunkOp)
      return Block{record, position + size};
    const std::string_view packed = cursor.TakeCounted();
    const std::string_view method = FieldOf(header, "compression");
    // A killed recorder leaves its last chunk's lengths at zero.
    if (packed.empty() && method != "none")
      return absl::OutOfRangeError("damaged: a chunk is unfinished");
    ASSIGN_OR_RETURN(
        const std::string_view records,
        Decompress(method, packed,
                   Cursor(FieldOf(header, "size")).Read<uint32_t>(), chunk_));
    return Block{records, position + size};
  }

  absl::StatusOr<std::optional<MessageRecord>> TakeRecord(
      Cursor& records) override {
    const std::string_view header = records.TakeCounted();
    const std::string_view data = records.TakeCounted();
    const std::string_view op = FieldOf(header, "op");
    if (!records.ok() || op.size() != 1)
      return InvalidInput("damaged: a record is malformed");
    const auto connection = Cursor(FieldOf(header, "conn")).Read<uint32_t>();
    if (op == kMessageOp) {
      return MessageRecord{connection,
                           Cursor(FieldOf(header, "time")).ReadStampNs(), data};
    }
    if (op == kConnectionOp) {
      AddTopic(connection, {std::string(FieldOf(header, "topic")),
                            std::string(FieldOf(data, "type"))});
    }
    return std::nullopt;
  }

  uint64_t index_position_ = 0;
  std::string chunk_;
};

}  // namespace

std::unique_ptr<Bag> NewRos1Bag(const std::filesystem::path& file) {
  return std::make_unique<Ros1Bag>(file);
}

}  // namespace odobench::rosbag
