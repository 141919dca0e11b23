// Loop closure and maps behind any method. docs/loops.md describes them.

#ifndef MODULES_COMMON_LOOPS_BACK_END_H_
#define MODULES_COMMON_LOOPS_BACK_END_H_

#include <vector>

#include "modules/api/registry.h"
#include "modules/common/loops/misfit_meter.h"

namespace odobench::loops {

// The stage under which all of the back end is timed.
inline constexpr char kBackEndStage[] = "back end";

struct BackEndOptions {
  bool close_loops = false;
  bool map = false;
  // If not null, it is filled when the run is revised.
  std::vector<Misfit>* misfits = nullptr;
};

// The same method with the same estimates, whose revision also has what
// `options` ask for. A revised trajectory or a map of the method's own is kept.
Method WithBackEnd(Method method, const BackEndOptions& options);

}  // namespace odobench::loops

#endif  // MODULES_COMMON_LOOPS_BACK_END_H_
