#include "tools/testing/testing.h"

#include <cstdlib>
#include <fstream>

namespace odobench {

std::filesystem::path NewScratchFolder() {
  std::string name = std::filesystem::path(::testing::TempDir()) / "XXXXXX";
  ODOBENCH_CHECK(mkdtemp(name.data()) != nullptr);
  return name;
}

std::filesystem::path WriteTestFile(const std::filesystem::path& path,
                                    const std::string& bytes) {
  std::filesystem::create_directories(path.parent_path());
  std::ofstream file(path, std::ios::binary);
  ODOBENCH_CHECK(file << bytes << std::flush);
  return path;
}

}  // namespace odobench
