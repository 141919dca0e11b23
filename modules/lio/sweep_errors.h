#ifndef MODULES_LIO_SWEEP_ERRORS_H_
#define MODULES_LIO_SWEEP_ERRORS_H_

#include "modules/lio/registration.h"

namespace odobench::lio {

// How far the sweeps are trusted. Errors that differ from sector to sector (a
// fit's discord) betray larger ones that the whole sweep shares, such as a
// calibration's.
class SweepErrors {
 public:
  void Learn(const Registration& fit, bool has_guessed_rates);

  // For Problem::shared_errors.
  double shared() const;
  // Of the filter's own variance of the step to `fit`, what is to be reported.
  double VarianceShare(const Registration& fit, bool has_guessed_rates) const;
  // From 0, while noise explains the discord, to 1 for a common real rig.
  double miscalibration() const;

 private:
  static constexpr double kInitialDiscord = 0.4;

  // Means over a few sweeps, and over many that no guessed rate has bent.
  double recent_discord_ = kInitialDiscord;
  double lasting_discord_ = kInitialDiscord;
  int num_fits_ = 1;
};

}  // namespace odobench::lio

#endif  // MODULES_LIO_SWEEP_ERRORS_H_
