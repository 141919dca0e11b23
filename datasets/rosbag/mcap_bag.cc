// MCAP, version 0. A record is an opcode, a 64-bit length and its content.

#include <libdeflate.h>

#include <algorithm>
#include <map>
#include <string>

#include "datasets/rosbag/decompress.h"
#include "datasets/rosbag/record_bag.h"
#include "modules/api/status.h"

namespace odobench::rosbag {
namespace {

enum Opcode : uint8_t {
  kFooter = 2,
  kSchema,
  kChannel,
  kMessage,
  kChunk,
  kDataEnd = 15
};

constexpr uint64_t kRecordStartBytes = 9;

class McapBag : public RecordBag {
 public:
  explicit McapBag(const std::filesystem::path& file)
      : RecordBag(file, kMcapMagic.size()) {}

 private:
  bool IsComplete() override {
    return file_size() >= 2 * kMcapMagic.size() &&
           ReadAt(file_size() - kMcapMagic.size(), kMcapMagic.size())
                   .value_or("") == kMcapMagic;
  }

  absl::StatusOr<Block> ReadBlock(uint64_t position) override {
    ASSIGN_OR_RETURN(const std::string_view start,
                     ReadAt(position, kRecordStartBytes));
    Cursor cursor(start);
    const auto opcode = cursor.Read<uint8_t>();
    const uint64_t size =
        kRecordStartBytes + std::min(cursor.Read<uint64_t>(), file_size());
    // What follows the data only summarises it.
    if (opcode == kDataEnd || opcode == kFooter) return Block{{}, file_size()};
    if (opcode == 0)
      return absl::OutOfRangeError("damaged: a record has no type");
    if ((opcode < kSchema || opcode > kChunk) &&
        size <= file_size() - position) {
      return Block{{}, position + size};
    }
    ASSIGN_OR_RETURN(std::string_view records, ReadAt(position, size));
    if (opcode == kChunk) {
      ASSIGN_OR_RETURN(records, OpenChunk(records.substr(kRecordStartBytes)));
    }
    return Block{records, position + size};
  }

  absl::StatusOr<std::string_view> OpenChunk(std::string_view content) {
    Cursor cursor(content);
    cursor.Take(2 * sizeof(uint64_t));  // The first and last time.
    const auto size = cursor.Read<uint64_t>();
    const auto checksum = cursor.Read<uint32_t>();
    const std::string_view method = cursor.TakeCounted();
    const std::string_view packed = cursor.Take(cursor.Read<uint64_t>());
    if (!cursor.ok()) return InvalidInput("damaged: a chunk is malformed");
    ASSIGN_OR_RETURN(const std::string_view records,
                     Decompress(method, packed, size, chunk_));
    if (checksum != 0 &&
        checksum != libdeflate_crc32(0, records.data(), records.size())) {
      return InvalidInput("damaged: a chunk's checksum is wrong");
    }
    return records;
  }

  absl::StatusOr<std::optional<MessageRecord>> TakeRecord(
      Cursor& records) override {
    const auto opcode = records.Read<uint8_t>();
    Cursor content(records.Take(records.Read<uint64_t>()));
    std::optional<MessageRecord> message;
    if (opcode == kSchema) {
      const auto id = content.Read<uint16_t>();
      types_[id] = content.TakeCounted();
    } else if (opcode == kChannel) {
      const auto id = content.Read<uint16_t>();
      const std::string& type = types_[content.Read<uint16_t>()];
      const std::string name(content.TakeCounted());
      const std::string_view encoding = content.TakeCounted();
      AddTopic(id, {name, encoding == "cdr" || encoding == "ros1" ? type : "",
                    encoding == "cdr"});
    } else if (opcode == kMessage) {
      const auto id = content.Read<uint16_t>();
      content.Take(sizeof(uint32_t));  // The sequence number.
      const auto logged_ns = content.Read<int64_t>();
      content.Take(sizeof(uint64_t));  // The time of publishing.
      message = {id, logged_ns, content.TakeRest()};
    }
    if (!records.ok() || !content.ok())
      return InvalidInput("damaged: a record is malformed");
    return message;
  }

  std::map<uint16_t, std::string> types_;
  std::string chunk_;
};

}  // namespace

std::unique_ptr<Bag> NewMcapBag(const std::filesystem::path& file) {
  return std::make_unique<McapBag>(file);
}

}  // namespace odobench::rosbag
