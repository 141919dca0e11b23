#ifndef HARNESS_RUN_BATCH_FLAGS_H_
#define HARNESS_RUN_BATCH_FLAGS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "harness/cli/command.h"
#include "harness/run/batch.h"

namespace odobench {

// The flags of every command that carries out runs.
std::vector<Flag> BatchFlags();
absl::StatusOr<BatchOptions> ParseBatchFlags(const Arguments& arguments);

}  // namespace odobench

#endif  // HARNESS_RUN_BATCH_FLAGS_H_
