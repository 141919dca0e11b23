// The rotation between two scans (section IV-C1), and the baselines of
// section VI.

#ifndef MODULES_R3O_ROTATION_H_
#define MODULES_R3O_ROTATION_H_

#include <limits>
#include <optional>
#include <vector>

#include "modules/r3o/cartesian.h"
#include "modules/r3o/fft.h"
#include "modules/r3o/options.pb.h"
#include "modules/r3o/phase_correlation.h"
#include "modules/r3o/radon.h"

namespace odobench::r3o {

// Over half a turn: 0.35 degrees each (section VI-A).
inline constexpr int kNumAngleBins = 512;

struct Rotation {
  // How far the radar turned left from the first scan to the second (eq. 15).
  double yaw_rad = 0;
  // The spread of the candidates (eq. 16); infinite when there are none.
  double sigma_rad = std::numeric_limits<double>::infinity();
  int num_inliers = 0;
};

class RotationEstimator {
 public:
  RotationEstimator(const Grid& grid, const RotationOptions& options);

  // All that Estimate needs of a scan. Empty when there are no echoes.
  Spectra Signature(const std::vector<Echo>& echoes);

  // Spectra repeat after half a turn, so the answer is the one within a quarter
  // turn of `expected_rad`.
  Rotation Estimate(const Spectra& first, const Spectra& second,
                    double expected_rad);

  // The last scan's slices(harmonic, displacement); none for POLAR.
  const Spectra& slices() const { return slices_; }
  // The last pair's correlations, as (candidate, shift); none for a baseline.
  const StripArray& correlations() const {
    return slice_correlator_.correlations();
  }

 private:
  Grid grid_;
  RotationOptions options_;
  int num_harmonics_;
  RingTransform ring_transform_;
  RadonSlices radon_;
  Correlator1d slice_correlator_;
  // Set for the baselines.
  std::optional<Correlator2d> image_correlator_;
  StripArray image_;
  Spectra rings_;
  Spectra slices_;
};

}  // namespace odobench::r3o

#endif  // MODULES_R3O_ROTATION_H_
