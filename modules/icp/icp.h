// Point-to-point ICP (Besl and McKay 1992) with the closed-form covariance of
// Censi 2007.

#ifndef MODULES_ICP_ICP_H_
#define MODULES_ICP_ICP_H_

#include <optional>

#include "modules/common/radar_targets/scan_to_scan.h"
#include "modules/icp/icp_options.pb.h"

namespace odobench::icp {

// Empty when the scans do not determine the step.
std::optional<radar_targets::Registration> RegisterScans(
    const radar_targets::ScanPair& pair, const IcpOptions& options);

}  // namespace odobench::icp

#endif  // MODULES_ICP_ICP_H_
