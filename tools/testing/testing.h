// Assertions and scratch files for every test.

#ifndef TOOLS_TESTING_TESTING_H_
#define TOOLS_TESTING_TESTING_H_

#include <filesystem>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "modules/api/status.h"
#include "tools/testing/real_data.h"

#define ASSERT_OK(expression) \
  ASSERT_EQ(::odobench::StatusOf(expression), absl::OkStatus())
#define EXPECT_OK(expression) \
  EXPECT_EQ(::odobench::StatusOf(expression), absl::OkStatus())

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define ASSERT_OK_AND_ASSIGN(target, expression)  \
  auto ODOBENCH_LINE_NAME(result) = (expression); \
  ASSERT_OK(ODOBENCH_LINE_NAME(result));          \
  target = *std::move(ODOBENCH_LINE_NAME(result))
// NOLINTEND(bugprone-macro-parentheses)

#define SKIP_WITHOUT_REAL_DATA()            \
  if (::odobench::RealDataFolder().empty()) \
  GTEST_SKIP() << "ODOBENCH_REAL_DATA is not set."

namespace odobench {

// The message of a Status or StatusOr, empty when it is OK:
//   EXPECT_THAT(ErrorOf(Read(path)), HasSubstr("cut off"));
template <typename Result>
std::string ErrorOf(const Result& result) {
  return absl::StrCat(StatusOf(result).message());
}

// A new, empty folder that Bazel removes after the test.
std::filesystem::path NewScratchFolder();

// Writes `bytes` to `path`, making its folders, and returns `path`.
std::filesystem::path WriteTestFile(const std::filesystem::path& path,
                                    const std::string& bytes);

}  // namespace odobench

#endif  // TOOLS_TESTING_TESTING_H_
