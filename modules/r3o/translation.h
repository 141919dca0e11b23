// The translation between scans whose rotation is known (section IV-D).

#ifndef MODULES_R3O_TRANSLATION_H_
#define MODULES_R3O_TRANSLATION_H_

#include <vector>

#include "Eigen/Geometry"
#include "modules/api/run_context.h"
#include "modules/r3o/cartesian.h"
#include "modules/r3o/fft.h"
#include "modules/r3o/phase_correlation.h"

namespace odobench::r3o {

struct Step {
  Eigen::Isometry2d previous_from_current = Eigen::Isometry2d::Identity();
  double peak_to_noise = 0;
};

// Each scan is drawn at its own heading, so that one transform serves both the
// pair it ends and the pair it starts.
class TranslationEstimator {
 public:
  TranslationEstimator(const Grid& grid, double cutoff);

  // The radar's step from the scan before. The first has no peak.
  Step Add(const std::vector<Echo>& echoes, double step_yaw_rad);

  // What the last step's rotation lacks, given the same echoes again.
  double MissedTurnRad(const std::vector<Echo>& echoes) const;

  RgbImage DrawLastStep() const;

 private:
  Grid grid_;
  int num_frequencies_;
  Fft fft_;
  Correlator2d correlator_;
  // Eq. 20.
  double heading_rad_ = 0;
  StripArray previous_image_;
  StripArray image_;
  Spectra previous_phases_;
  Spectra phases_;
  Peak peak_;
};

}  // namespace odobench::r3o

#endif  // MODULES_R3O_TRANSLATION_H_
