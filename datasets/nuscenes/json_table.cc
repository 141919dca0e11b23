#include "datasets/nuscenes/json_table.h"

#include <simdjson.h>

#include <array>
#include <fstream>
#include <future>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "datasets/io/file.h"
#include "datasets/io/limits.h"
#include "datasets/io/text.h"

namespace odobench::nuscenes {
namespace {

constexpr size_t kPieceBytes = kMaxJsonRowBytes;
constexpr size_t kNowhere = std::string::npos;

class ParsedRow : public JsonRow {
 public:
  explicit ParsedRow(simdjson::dom::element row) : row_(row) {}

  absl::string_view Text(const char* key) override {
    std::string_view text;
    if (row_[key].get(text)) Complain(key, "a string");
    return {text.data(), text.size()};
  }

  int64_t Integer(const char* key) override {
    int64_t number = 0;
    if (row_[key].get(number)) Complain(key, "a whole number");
    return number;
  }

  void Numbers(const char* key, std::span<double> numbers) override {
    simdjson::dom::array array;
    bool is_sound = !row_[key].get(array) && array.size() == numbers.size();
    for (size_t i = 0; i < numbers.size(); ++i) {
      numbers[i] = 0;
      is_sound = is_sound && !array.at(i).get(numbers[i]);
    }
    if (!is_sound) Complain(key, absl::StrCat(numbers.size(), " numbers"));
  }

  const absl::Status& status() const { return status_; }

 private:
  void Complain(const char* key, const std::string& expected) {
    status_.Update(InvalidInput("'", key, "' is absent or not ", expected));
  }

  simdjson::dom::element row_;
  absl::Status status_;
};

// The last comma before `end` that stands between '}' and '{'.
size_t FindRowBreak(std::string_view text, size_t end) {
  while (end > 0 && (end = text.rfind(',', end - 1)) != kNowhere) {
    if (Trim(text.substr(0, end)).ends_with('}') &&
        Trim(text.substr(end + 1)).starts_with('{')) {
      return end;
    }
  }
  return kNowhere;
}

// Cuts one huge array into small ones: the comma after a row closes one piece
// and opens the next. A cut inside a string or a row cannot parse, so a piece
// that parses was cut rightly.
class PieceParser {
 public:
  explicit PieceParser(const std::filesystem::path& file)
      : input_(file, std::ios::binary) {
    for (simdjson::dom::parser& parser : parsers_)
      ODOBENCH_CHECK(!parser.allocate(0, kMaxJsonNesting));
  }

  bool is_open() const { return input_.is_open(); }
  bool done() const { return input_.eof(); }

  // The rows outlast the next call, but not the one after.
  absl::StatusOr<simdjson::dom::array> Next() {
    turn_ = 1 - turn_;
    const size_t kept = text_.size();
    text_.resize(kept + kPieceBytes);
    input_.read(&text_[kept], kPieceBytes);
    if (input_.bad()) return InvalidInput("cannot be read");
    text_.resize(kept + input_.gcount());
    if (text_.starts_with("\xEF\xBB\xBF")) text_.erase(0, 3);
    text_.reserve(text_.size() + simdjson::SIMDJSON_PADDING);
    if (done()) return Parse(text_.size());
    constexpr int kCutsTried = 16;
    absl::Status failure =
        InvalidInput("not a table, or a row is over the limit of ",
                     kMaxJsonRowBytes, " bytes");
    size_t cut = text_.size();
    for (int i = 0;
         i < kCutsTried && (cut = FindRowBreak(text_, cut)) != kNowhere; ++i) {
      text_[cut] = ']';
      const absl::StatusOr<simdjson::dom::array> rows = Parse(cut + 1);
      if (rows.ok()) {
        text_.replace(0, cut + 1, "[");
        return rows;
      }
      text_[cut] = ',';
      failure = rows.status();
    }
    return failure;
  }

 private:
  absl::StatusOr<simdjson::dom::array> Parse(size_t size) {
    simdjson::dom::array rows;
    const simdjson::error_code error =
        parsers_[turn_]
            .parse(text_.data(), size, /*realloc_if_needed=*/false)
            .get(rows);
    if (!error) return rows;
    if (error == simdjson::DEPTH_ERROR) {
      return InvalidInput("nested deeper than the limit of ", kMaxJsonNesting);
    }
    if (done() && !Trim(text_).ends_with(']')) {
      return InvalidInput("cut off, or not a JSON array");
    }
    return InvalidInput("damaged JSON: ", simdjson::error_message(error));
  }

  std::ifstream input_;
  std::string text_;
  std::array<simdjson::dom::parser, 2> parsers_;
  int turn_ = 0;
};

}  // namespace

absl::Status VisitJsonTable(
    const std::filesystem::path& file,
    const std::function<absl::Status(JsonRow&)>& visit) {
  RETURN_IF_ERROR(FileSize(file).status());
  PieceParser pieces(file);
  if (!pieces.is_open()) return FileError(file, "cannot be opened");
  int64_t number = 0;
  // Each piece is parsed while the one before is visited.
  auto next = std::async(std::launch::deferred, &PieceParser::Next, &pieces);
  while (next.valid()) {
    const absl::StatusOr<simdjson::dom::array> rows = next.get();
    if (!rows.ok()) {
      return FileError(
          file, number > 0 ? absl::StrCat("after row ", number, ": ") : "",
          rows.status().message());
    }
    if (!pieces.done())
      next = std::async(std::launch::async, &PieceParser::Next, &pieces);
    for (const simdjson::dom::element element : *rows) {
      ++number;
      ParsedRow row(element);
      const absl::Status visited = visit(row);
      const absl::Status& status = row.status().ok() ? visited : row.status();
      if (!status.ok())
        return FileError(file, "row ", number, ": ", status.message());
    }
  }
  return absl::OkStatus();
}

}  // namespace odobench::nuscenes
