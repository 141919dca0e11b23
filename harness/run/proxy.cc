#include "harness/run/proxy.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "modules/common/geometry.h"

namespace odobench {

void RecordProxy(const std::vector<loops::Misfit>& misfits,
                 const ReplayOutcome& replay, StoredRun& run) {
  loops::Misfit sum;
  for (const loops::Misfit& misfit : misfits) {
    sum.distance_m += misfit.distance_m;
    sum.path_m += misfit.path_m;
    if (!(misfit.path_m > 0)) continue;
    run.details.add_misfit_percent(100 * misfit.distance_m / misfit.path_m);
    run.details.add_misfit_weight(misfit.path_m);
  }
  if (const double percent = 100 * sum.distance_m / sum.path_m;
      std::isfinite(percent))
    run.result.mutable_proxy()->set_proxy_misfit_percent(percent);

  if (replay.revision.loops().empty()) return;
  const auto pose_at = [&](int64_t stamp_ns) {
    return FromProto(std::ranges::lower_bound(replay.estimates, stamp_ns, {},
                                              &Estimate::stamp_ns)
                         ->world_from_body());
  };
  double sum_m2 = 0;
  for (const LoopClosure& loop : replay.revision.loops()) {
    sum_m2 += (pose_at(loop.earlier_stamp_ns()) *
                   FromProto(loop.earlier_from_later()).translation() -
               pose_at(loop.later_stamp_ns()).translation())
                  .squaredNorm();
  }
  run.result.mutable_proxy()->set_proxy_gap_m(
      std::sqrt(sum_m2 / replay.revision.loops_size()));
}

}  // namespace odobench
