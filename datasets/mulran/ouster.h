#ifndef DATASETS_MULRAN_OUSTER_H_
#define DATASETS_MULRAN_OUSTER_H_

#include <memory>

#include "datasets/api/dataset.h"

namespace odobench::mulran {

inline constexpr int kOusterBeams = 64;

// `name_fraction` is the instant of a file's name: 0 at the sweep's start.
std::unique_ptr<FrameReader> NewOusterReader(const Sequence& sequence,
                                             const Stream& stream,
                                             double name_fraction);

}  // namespace odobench::mulran

#endif  // DATASETS_MULRAN_OUSTER_H_
