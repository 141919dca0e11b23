#include "tools/testing/real_data.h"

#include <cstdlib>

namespace odobench {

std::filesystem::path RealDataFolder() {
  const char* folder = std::getenv("ODOBENCH_REAL_DATA");
  return folder == nullptr ? "" : folder;
}

}  // namespace odobench
