#ifndef HARNESS_RUN_RUN_KEY_H_
#define HARNESS_RUN_RUN_KEY_H_

#include <string>

#include "harness/experiment/run_spec.pb.h"

namespace odobench {

// Changes whenever the run's outcome could: with its options and index, with
// the size or time of an input file, with this program's bytes, or with a file
// that an external method's command names.
std::string RunKey(RunSpec spec);

}  // namespace odobench

#endif  // HARNESS_RUN_RUN_KEY_H_
