#ifndef MODULES_COMMON_RADAR_FEATURES_DETECTORS_H_
#define MODULES_COMMON_RADAR_FEATURES_DETECTORS_H_

#include <vector>

#include "modules/common/radar_features/front_end_options.pb.h"
#include "modules/common/radar_features/keypoint.h"
#include "modules/common/radar_features/polar_view.h"

namespace odobench::radar_features {

// Cen and Newman (2018): on each azimuth, the middle of every run of bins that
// stands out from that azimuth's noise. Ordered by row, then by range.
std::vector<Keypoint> DetectCen2018(const PolarView& scan,
                                    const Cen2018Options& options);

// Cen and Newman (2019): the best bin of each of the scan's brightest and
// smoothest regions, if it has a neighbour on an adjacent azimuth. Ordered
// alike.
std::vector<Keypoint> DetectCen2019(const PolarView& scan,
                                    const Cen2019Options& options);

}  // namespace odobench::radar_features

#endif  // MODULES_COMMON_RADAR_FEATURES_DETECTORS_H_
