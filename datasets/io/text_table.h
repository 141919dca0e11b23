#ifndef DATASETS_IO_TEXT_TABLE_H_
#define DATASETS_IO_TEXT_TABLE_H_

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "datasets/io/text.h"
#include "modules/api/status.h"

namespace odobench {

// The fields of one line. Semicolons, commas or white space separate them, and
// quotes around one are dropped. A comma is a decimal mark inside quotes, in a
// line with semicolons, and in a line such as "1,5 2,25".
std::vector<std::string_view> SplitFields(std::string_view line);

struct TextTableOptions {
  // Rows hold one number, so "0,25" is a quarter rather than two fields.
  bool single_column = false;
  // A last row that is short and has no line end is left out, not refused.
  bool forgive_cut_off_end = false;
};

// Rows of numbers, all equally long, in any form that DecodeText and
// SplitFields take. Blank rows and comments (#, % or //) are passed over, and
// so are lines of mostly words before the first row. After it, every line is a
// row. Errors start with "FILE:LINE: ".
class TextTable {
 public:
  static absl::StatusOr<TextTable> Read(const std::filesystem::path& path,
                                        const TextTableOptions& options = {});
  // `name` stands for the file in errors.
  static absl::StatusOr<TextTable> Parse(std::string bytes, std::string name,
                                         const TextTableOptions& options = {});

  // Both are zero for a file without rows, which is no error.
  int num_rows() const { return static_cast<int>(lines_.size()); }
  int num_columns() const { return num_columns_; }

  // The fields of the last title, header or comment before the first row.
  const std::vector<std::string>& header() const { return header_; }
  // Whether `forgive_cut_off_end` left a row out.
  bool was_cut_off() const { return was_cut_off_; }
  // Counted from 1.
  int line(int row) const { return lines_[row]; }

  // Empty for a column that the table lacks.
  std::string_view Field(int row, int column) const;

  // A missing column, a word, NaN and infinity are errors.
  absl::StatusOr<double> Number(int row, int column) const;
  absl::Status Numbers(int row, int first_column,
                       std::span<double> numbers) const;
  absl::StatusOr<int64_t> StampNs(int row, int column, TimeUnit unit) const;

  template <typename... Pieces>
  absl::Status Error(int row, const Pieces&... pieces) const {
    return InvalidInput(name_, ":", line(row), ": ", pieces...);
  }

 private:
  struct Extent {
    uint32_t start;
    uint32_t size;
  };

  absl::Status IndexRows(const TextTableOptions& options);
  absl::Status FieldError(int row, int column, const char* expected) const;

  std::string name_;
  std::string text_;
  std::vector<std::string> header_;
  std::vector<int> lines_;
  std::vector<Extent> fields_;
  int num_columns_ = 0;
  bool was_cut_off_ = false;
};

}  // namespace odobench

#endif  // DATASETS_IO_TEXT_TABLE_H_
