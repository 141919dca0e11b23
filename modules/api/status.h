// Bad input is a status that names the file, the cause and the remedy.
// ODOBENCH_CHECK is for broken invariants only.

#ifndef MODULES_API_STATUS_H_
#define MODULES_API_STATUS_H_

#include <cstdio>
#include <cstdlib>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

#define ODOBENCH_PASTE_TOKENS(a, b) a##b
#define ODOBENCH_PASTE(a, b) ODOBENCH_PASTE_TOKENS(a, b)
#define ODOBENCH_LINE_NAME(stem) ODOBENCH_PASTE(stem##_at_line_, __LINE__)

#define RETURN_IF_ERROR(expression)                                         \
  do {                                                                      \
    if (absl::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define ASSIGN_OR_RETURN(target, expression)      \
  auto ODOBENCH_LINE_NAME(result) = (expression); \
  if (!ODOBENCH_LINE_NAME(result).ok())           \
    return ODOBENCH_LINE_NAME(result).status();   \
  target = *std::move(ODOBENCH_LINE_NAME(result))
// NOLINTEND(bugprone-macro-parentheses)

#define ODOBENCH_CHECK(condition)                                     \
  do {                                                                \
    if (!(condition)) {                                               \
      std::fprintf(stderr, "%s:%d: broken invariant: %s\n", __FILE__, \
                   __LINE__, #condition);                             \
      std::abort();                                                   \
    }                                                                 \
  } while (false)

namespace odobench {

// An invalid-argument status whose message is the pieces joined.
template <typename... Pieces>
absl::Status InvalidInput(const Pieces&... pieces) {
  return absl::InvalidArgumentError(absl::StrCat(pieces...));
}

// Puts "`context`: " before the message of a failure.
inline absl::Status Annotate(const absl::Status& status,
                             absl::string_view context) {
  if (status.ok()) return status;
  return {status.code(), absl::StrCat(context, ": ", status.message())};
}

template <typename T>
absl::StatusOr<T> Annotate(absl::StatusOr<T> result,
                           absl::string_view context) {
  if (result.ok()) return result;
  return Annotate(result.status(), context);
}

inline absl::Status StatusOf(const absl::Status& status) { return status; }

template <typename T>
absl::Status StatusOf(const absl::StatusOr<T>& result) {
  return result.status();
}

}  // namespace odobench

#endif  // MODULES_API_STATUS_H_
