#ifndef HARNESS_REPLAY_DEGRADE_H_
#define HARNESS_REPLAY_DEGRADE_H_

#include "harness/replay/degradation.pb.h"
#include "modules/api/odometry.pb.h"

namespace odobench {

// Whether the scan at this index of its sequence is lost.
bool DropsScan(const Degradation& degradation, int scan_index);

// Adds the noise and blocks the sector. `frame` must be valid for `sensor`.
void Degrade(const Degradation& degradation, const Sensor& sensor,
             Frame& frame);

}  // namespace odobench

#endif  // HARNESS_REPLAY_DEGRADE_H_
