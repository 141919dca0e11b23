// Sections III-C and III-D. Every function takes at least one value.

#ifndef MODULES_R3O_ROBUST_STATISTICS_H_
#define MODULES_R3O_ROBUST_STATISTICS_H_

#include <vector>

namespace odobench::r3o {

// Eq. 8: the values within `threshold` robust standard deviations of the
// median. A threshold from 0.7 keeps at least half.
std::vector<double> RejectOutliers(std::vector<double> values,
                                   double threshold);

// Eq. 9, with c = 6.
double BiweightLocation(const std::vector<double>& values);

// Eq. 11, with c = 9.
double BiweightScale(const std::vector<double>& values);

}  // namespace odobench::r3o

#endif  // MODULES_R3O_ROBUST_STATISTICS_H_
