#ifndef TOOLS_TESTING_REAL_DATA_H_
#define TOOLS_TESTING_REAL_DATA_H_

#include <filesystem>

namespace odobench {

// The folder of real samples that ODOBENCH_REAL_DATA names; empty without it.
std::filesystem::path RealDataFolder();

}  // namespace odobench

#endif  // TOOLS_TESTING_REAL_DATA_H_
