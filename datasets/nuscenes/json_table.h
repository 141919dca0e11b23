#ifndef DATASETS_NUSCENES_JSON_TABLE_H_
#define DATASETS_NUSCENES_JSON_TABLE_H_

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace odobench::nuscenes {

// One object of a table. Asking for a field that is absent or of another type
// gives an empty value, and fails the table once the row has been visited.
class JsonRow {
 public:
  virtual ~JsonRow() = default;

  // Lasts as long as the visit.
  virtual absl::string_view Text(const char* key) = 0;
  virtual int64_t Integer(const char* key) = 0;
  // An array of exactly that many numbers.
  virtual void Numbers(const char* key, std::span<double> numbers) = 0;
};

// Visits each object of a file that holds one JSON array, a piece of the file
// at a time. Errors name the file and the row.
absl::Status VisitJsonTable(const std::filesystem::path& file,
                            const std::function<absl::Status(JsonRow&)>& visit);

}  // namespace odobench::nuscenes

#endif  // DATASETS_NUSCENES_JSON_TABLE_H_
