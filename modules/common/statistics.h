// Order statistics. Each result is one of the values, of which there must be
// at least one.

#ifndef MODULES_COMMON_STATISTICS_H_
#define MODULES_COMMON_STATISTICS_H_

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace odobench {

constexpr double Square(double value) { return value * value; }

// The value that would be at `rank`, from 0, if they were sorted.
template <typename T>
T ValueOfRank(std::vector<T> values, size_t rank) {
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

// The value that `share` of them are below, rounded down.
template <typename T>
T Quantile(std::vector<T> values, double share) {
  const size_t rank =
      std::min<size_t>(share * values.size(), values.size() - 1);
  return ValueOfRank(std::move(values), rank);
}

// Of an even number, the upper of the middle two.
template <typename T>
T Median(std::vector<T> values) {
  return Quantile(std::move(values), 0.5);
}

// For the period of stamps: of one step and one gap, it is the step.
template <typename T>
T LowerMedian(std::vector<T> values) {
  const size_t rank = (values.size() - 1) / 2;
  return ValueOfRank(std::move(values), rank);
}

}  // namespace odobench

#endif  // MODULES_COMMON_STATISTICS_H_
