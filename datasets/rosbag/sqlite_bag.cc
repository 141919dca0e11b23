#include "datasets/rosbag/sqlite_bag.h"

#include <sqlite3.h>

#include <map>

#include "absl/strings/str_replace.h"
#include "datasets/io/file.h"
#include "datasets/io/limits.h"

namespace odobench::rosbag {
namespace {

using Statement = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;

std::string_view BytesOf(const Statement& row, int column) {
  const auto* bytes =
      static_cast<const char*>(sqlite3_column_blob(row.get(), column));
  return {bytes, static_cast<size_t>(sqlite3_column_bytes(row.get(), column))};
}

class SqliteBag : public Bag {
 public:
  absl::Status Open(const std::filesystem::path& file) {
    // An immutable database needs no lock files, so its folder may be
    // read-only. One with a log, which a killed recorder leaves, has its last
    // rows there.
    const bool has_log = FileSize(file.string() + "-wal").value_or(0) > 0;
    const std::string uri = absl::StrCat(
        "file:",
        absl::StrReplaceAll(RealPath(file).string(),
                            {{"%", "%25"}, {"?", "%3F"}, {"#", "%23"}}),
        has_log ? "" : "?immutable=1");
    sqlite3* database = nullptr;
    const int code =
        sqlite3_open_v2(uri.c_str(), &database,
                        SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(database);
    if (code != SQLITE_OK) return Failure();
    sqlite3_limit(database, SQLITE_LIMIT_LENGTH, kMaxMessageBytes);
    // A view could compute for ever.
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
    ASSIGN_OR_RETURN(fetch_, Prepare("SELECT data FROM messages WHERE id = ?"));
    return absl::OkStatus();
  }

  absl::StatusOr<bool> Scan(
      const std::function<void(const Message&)>& visit) override {
    std::map<int64_t, Topic> topics;
    RETURN_IF_ERROR(ForEachRow(
        "SELECT id, name, type, serialization_format FROM topics",
        [&](const Statement& row) {
          if (BytesOf(row, 3) != "cdr") return;
          topics[sqlite3_column_int64(row.get(), 0)] = {
              std::string(BytesOf(row, 1)), std::string(BytesOf(row, 2)), true};
        }));
    RETURN_IF_ERROR(ForEachRow(
        "SELECT id, topic_id, timestamp, data FROM messages",
        [&](const Statement& row) {
          const auto topic = topics.find(sqlite3_column_int64(row.get(), 1));
          if (topic == topics.end()) return;
          visit({topic->second,
                 BytesOf(row, 3),
                 sqlite3_column_int64(row.get(), 2),
                 {.block = static_cast<uint64_t>(
                      sqlite3_column_int64(row.get(), 0))}});
        }));
    return true;
  }

  absl::StatusOr<std::string_view> Fetch(const Place& place) override {
    sqlite3_reset(fetch_.get());
    sqlite3_bind_int64(fetch_.get(), 1, static_cast<int64_t>(place.block));
    if (sqlite3_step(fetch_.get()) != SQLITE_ROW) return Failure();
    return BytesOf(fetch_, 0);
  }

 private:
  absl::Status Failure() const {
    if (sqlite3_errcode(database_.get()) == SQLITE_TOOBIG) {
      return InvalidInput("a message is over the limit of ", kMaxMessageBytes,
                          " bytes");
    }
    return InvalidInput("cut off, damaged or no ROS 2 bag: ",
                        sqlite3_errmsg(database_.get()));
  }

  absl::StatusOr<Statement> Prepare(const char* query) const {
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(database_.get(), query, -1, &statement, nullptr) !=
        SQLITE_OK)
      return Failure();
    return Statement(statement, &sqlite3_finalize);
  }

  absl::Status ForEachRow(
      const char* query,
      const std::function<void(const Statement&)>& visit) const {
    ASSIGN_OR_RETURN(const Statement statement, Prepare(query));
    int code = SQLITE_OK;
    while ((code = sqlite3_step(statement.get())) == SQLITE_ROW)
      visit(statement);
    return code == SQLITE_DONE ? absl::OkStatus() : Failure();
  }

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_ = {nullptr,
                                                           &sqlite3_close};
  Statement fetch_ = {nullptr, &sqlite3_finalize};
};

}  // namespace

absl::StatusOr<std::unique_ptr<Bag>> OpenSqliteBag(
    const std::filesystem::path& file) {
  auto bag = std::make_unique<SqliteBag>();
  RETURN_IF_ERROR(bag->Open(file));
  return bag;
}

}  // namespace odobench::rosbag
