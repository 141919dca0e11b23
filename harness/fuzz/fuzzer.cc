// libFuzzer's entry points, which tools/fuzz drives. With FUZZ_TARGET unset,
// the program lists the targets. Else it writes that target's sample into
// FUZZ_FOLDER/sample and its seeds into FUZZ_FOLDER/seeds, and fuzzes it.

#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "datasets/testing/samples.h"
#include "harness/fuzz/trials.h"
#include "modules/api/status.h"

namespace odobench::fuzz {
namespace {

const Trials* trials = nullptr;

void SetUp() {
  const char* name = std::getenv("FUZZ_TARGET");
  const char* folder_name = std::getenv("FUZZ_FOLDER");
  if (name == nullptr || folder_name == nullptr) {
    for (const Target& target : AllTargets()) std::cout << target.name << "\n";
    std::exit(0);
  }
  const std::filesystem::path folder = folder_name;
  for (const Target& target : AllTargets()) {
    if (target.name == name) trials = new Trials(target, folder / "sample");
  }
  if (trials == nullptr) {
    std::cerr << "There is no fuzz target '" << name << "'.\n";
    std::exit(2);
  }
  int number = 0;
  for (const std::string& seed : trials->Seeds())
    samples::Write(folder / "seeds" / absl::StrCat(number++), seed);
}

}  // namespace
}  // namespace odobench::fuzz

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  odobench::fuzz::SetUp();
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  odobench::fuzz::trials->Run({reinterpret_cast<const char*>(data), size})
      .IgnoreError();
  return 0;
}
