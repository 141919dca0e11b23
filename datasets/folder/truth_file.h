#ifndef DATASETS_FOLDER_TRUTH_FILE_H_
#define DATASETS_FOLDER_TRUTH_FILE_H_

#include "datasets/api/sequence.pb.h"
#include "datasets/description/description.pb.h"

namespace odobench::own {

// Reads the described file, or else one with a usual name. Poses without stamps
// belong to the scans of the first stream, in order.
void AddTruthFile(const TruthDescription& description, Sequence& sequence);

}  // namespace odobench::own

#endif  // DATASETS_FOLDER_TRUTH_FILE_H_
