// Fewer points that draw much the same line.

#ifndef REPORTS_PLOTS_THINNING_H_
#define REPORTS_PLOTS_THINNING_H_

#include "reports/plots/plot.h"

namespace odobench::reports {

// At most `count` points of a path: its ends, then again and again the point
// furthest from the line so far (Douglas-Peucker, stopped by count).
Points SimplifyPath(const Points& path, int count);

// The highest point of each `window` points in turn, so that spikes survive.
Points PeakOfEach(const Points& points, int window);

// The mean of each whole `window` of points.
Points MeanOfEach(const Points& points, int window);

}  // namespace odobench::reports

#endif  // REPORTS_PLOTS_THINNING_H_
