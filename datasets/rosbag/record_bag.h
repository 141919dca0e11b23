// What ROS 1 bags and MCAP files share: they are a run of records, of which
// some are chunks that hold further records, often compressed.

#ifndef DATASETS_ROSBAG_RECORD_BAG_H_
#define DATASETS_ROSBAG_RECORD_BAG_H_

#include <fstream>
#include <map>
#include <optional>
#include <string>

#include "datasets/rosbag/bag.h"
#include "datasets/rosbag/cursor.h"

namespace odobench::rosbag {

class RecordBag : public Bag {
 public:
  RecordBag(const std::filesystem::path& file, uint64_t first_record);

  absl::StatusOr<bool> Scan(
      const std::function<void(const Message&)>& visit) final;
  absl::StatusOr<std::string_view> Fetch(const Place& place) final;

 protected:
  // The records in a chunk, or else one record by itself.
  struct Block {
    std::string_view records;
    uint64_t next = 0;
  };

  struct MessageRecord {
    uint32_t topic_id;
    int64_t logged_ns;
    std::string_view bytes;
  };

  // Lasts until the next call. Past the file's end, an out-of-range error.
  absl::StatusOr<std::string_view> ReadAt(uint64_t position, uint64_t size);

  uint64_t file_size() const { return file_size_; }
  void AddTopic(uint32_t id, const Topic& topic) { topics_[id] = topic; }

 private:
  // Whether the recorder closed the file and all of it is here.
  virtual bool IsComplete() = 0;
  virtual absl::StatusOr<Block> ReadBlock(uint64_t position) = 0;
  // Returns nothing for a record that is no message.
  virtual absl::StatusOr<std::optional<MessageRecord>> TakeRecord(
      Cursor& records) = 0;

  absl::Status VisitBlock(uint64_t position, std::string_view records,
                          const std::function<void(const Message&)>& visit);

  std::ifstream input_;
  uint64_t file_size_;
  uint64_t first_record_;
  std::string buffer_;
  std::map<uint32_t, Topic> topics_;
  // The block that Fetch read last.
  std::optional<uint64_t> held_position_;
  std::string_view held_records_;
};

std::unique_ptr<Bag> NewRos1Bag(const std::filesystem::path& file);
std::unique_ptr<Bag> NewMcapBag(const std::filesystem::path& file);

inline constexpr std::string_view kRos1Magic = "#ROSBAG V2.0\n";
inline constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";

}  // namespace odobench::rosbag

#endif  // DATASETS_ROSBAG_RECORD_BAG_H_
