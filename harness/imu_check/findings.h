// Puts what the check of an IMU has found into a result, with the description's
// entry that mends it.

#ifndef HARNESS_IMU_CHECK_FINDINGS_H_
#define HARNESS_IMU_CHECK_FINDINGS_H_

#include <optional>

#include "datasets/api/sequence.pb.h"
#include "harness/imu_check/doppler_match.h"
#include "harness/imu_check/explain.h"
#include "harness/imu_check/watch.h"
#include "reports/result.pb.h"

namespace odobench::imu_check {

struct Disagreement {
  inertial::Misfit as_described;
  std::optional<Explanation> explanation;
  // If it is the Doppler that showed the fault.
  std::optional<DopplerMisfit> by_doppler;
};

// Gaps, saturation, and a clock offset that the method has found by itself.
void ReportOutages(const Record& record, RunResult& result);

// A wrong clock, mounting or unit.
void ReportImu(const Sequence& sequence, const Stream& imu,
               const Record& record,
               const std::optional<Disagreement>& disagreement,
               RunResult& result);

// Sweeps without times, if the lidar turns enough within one for that to
// matter.
void ReportUntimedSweeps(const Sequence& sequence, const Stream& lidar,
                         const Record& record, RunResult& result);

}  // namespace odobench::imu_check

#endif  // HARNESS_IMU_CHECK_FINDINGS_H_
