#ifndef HARNESS_FUZZ_TRIALS_H_
#define HARNESS_FUZZ_TRIALS_H_

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "harness/fuzz/target.h"

namespace odobench::fuzz {

// Runs a target on inputs. Where its sample has several kinds of file, an
// input's first byte picks the one to replace. For a .png file the input holds
// a 16-bit width and raw pixels, as checksums would stop every change short of
// the code that reads stamps and azimuths from them.
class Trials {
 public:
  // Writes the sample into `folder`, which must be empty.
  Trials(Target target, std::filesystem::path folder);

  // The inputs that leave the sample as it is.
  std::vector<std::string> Seeds() const;

  absl::Status Run(std::string_view input) const;

 private:
  struct File {
    std::filesystem::path path;
    std::string bytes;
  };

  Target target_;
  std::filesystem::path folder_;
  std::vector<File> files_;
};

}  // namespace odobench::fuzz

#endif  // HARNESS_FUZZ_TRIALS_H_
