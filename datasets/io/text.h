// Text and numbers as people save them. No result depends on the locale.

#ifndef DATASETS_IO_TEXT_H_
#define DATASETS_IO_TEXT_H_

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace odobench {

// Turns UTF-8 or UTF-16, with or without a byte-order mark and with any line
// ends, into UTF-8 with '\n'. Refuses binary data.
absl::StatusOr<std::string> DecodeText(std::string bytes);

// Reads and decodes a file.
absl::StatusOr<std::string> ReadText(const std::filesystem::path& path);

// The lines of decoded text, blank ones included, without surrounding spaces.
std::vector<std::string_view> SplitLines(std::string_view text);

std::string_view Trim(std::string_view text);

// In quotes for a message: shortened, and without unprintable bytes.
std::string Quoted(std::string_view text);

// Takes a decimal point or comma. NaN and infinity count as numbers.
std::optional<double> ParseNumber(std::string_view text);

// Base 10, whatever zeros lead.
std::optional<int64_t> ParseInteger(std::string_view text);

// Each value is the power of ten that turns the unit into nanoseconds.
enum class TimeUnit {
  kNanoseconds = 0,
  kMicroseconds = 3,
  kMilliseconds = 6,
  kSeconds = 9,
};

// Exact to the nanosecond, with or without a fraction or an exponent. Empty
// beyond +-2^62 ns (the year 2116), so that stamps can be safely subtracted.
std::optional<int64_t> ParseStampNs(std::string_view text, TimeUnit unit);

}  // namespace odobench

#endif  // DATASETS_IO_TEXT_H_
