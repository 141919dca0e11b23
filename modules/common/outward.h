#ifndef MODULES_COMMON_OUTWARD_H_
#define MODULES_COMMON_OUTWARD_H_

#include <vector>

namespace odobench {

// 0, 1, -1, 2, -2 and so on to -`reach`: a search's starts, the likeliest
// first.
inline std::vector<int> OutwardFromZero(int reach) {
  std::vector<int> steps = {0};
  for (int step = 1; step <= reach; ++step)
    steps.insert(steps.end(), {step, -step});
  return steps;
}

}  // namespace odobench

#endif  // MODULES_COMMON_OUTWARD_H_
