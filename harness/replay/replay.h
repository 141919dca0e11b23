#ifndef HARNESS_REPLAY_REPLAY_H_
#define HARNESS_REPLAY_REPLAY_H_

#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "datasets/api/sequence.pb.h"
#include "harness/replay/degradation.pb.h"
#include "harness/replay/fingerprint.h"
#include "harness/replay/schedule.h"
#include "modules/api/registry.h"
#include "modules/api/sensor_traits.h"

namespace odobench {

// The name under which degrading the input is timed.
inline constexpr char kDegradeStage[] = "degrade";

struct ReplayOptions {
  OptionValues method_options;
  FrameRange range;
  Degradation degradation;
  // With more than one thread, decoding overlaps estimation.
  RunContext context;
  // Called just before the method gets each scan. May be empty.
  std::function<void(int scan_index, int64_t stamp_ns)> before_scan;
  // Asked before each frame: an error ends the run. May be empty.
  std::function<absl::Status()> may_go_on;
  // May read and thin each estimate before it is kept. May be empty.
  std::function<void(Estimate&)> on_estimate;
};

struct ReplayOutcome {
  // After a failure, the rest holds what was done until then.
  absl::Status status;
  Rig rig;
  std::vector<Estimate> estimates;
  // The place of each scan in its sequence.
  std::vector<int> scan_indices;
  // CPU time of the calling thread, for each scan.
  std::vector<double> scan_cpu_s;
  // What the result should say of the frames, such as a sensor that stops.
  std::vector<std::string> notes;
  // Of the frames as read, before any degradation.
  Fingerprint input;
  Revision revision;
};

// Streams one sensor of `sequence`, and those that assist it, through `method`.
// The sequence's truth is not looked at.
ReplayOutcome Replay(const Sequence& sequence, const std::string& sensor,
                     const Method& method, const ReplayOptions& options = {});

// A sensor that sees no height, or has a planar truth, is scored in the plane.
inline bool IsScoredInPlane(Sensor::Kind kind, const Truth& truth) {
  return TraitsOf(kind).planar || truth.planar();
}

}  // namespace odobench

#endif  // HARNESS_REPLAY_REPLAY_H_
