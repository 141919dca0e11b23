// Low-passed phase correlation with a sub-pixel peak (section III-A). A shift
// says how far the second signal's content has moved from the first's.

#ifndef MODULES_R3O_PHASE_CORRELATION_H_
#define MODULES_R3O_PHASE_CORRELATION_H_

#include <vector>

#include "Eigen/Core"
#include "modules/r3o/fft.h"

namespace odobench::r3o {

// How many frequencies, from zero up, lie within `cutoff` times Nyquist's.
int NumPassedFrequencies(int length, double cutoff);

// Scales every entry to unit magnitude; zeros stay. Doing so once for each scan
// gives eq. 2 for every pair that it is part of.
void KeepPhase(Spectra& spectra);

// Correlates many pairs of periodic signals, one pair to a column.
class Correlator1d {
 public:
  explicit Correlator1d(int length) : length_(length), fft_(length) {}

  // Takes the phases of the pass band. Shifts are in samples, up to half the
  // length either way.
  std::vector<double> Shifts(const Spectra& first, const Spectra& second);

  // Of the last call, as (pair, shift).
  const StripArray& correlations() const { return correlations_; }

 private:
  int length_;
  Fft fft_;
  Spectra cross_;
  StripArray correlations_;
};

struct Peak {
  Eigen::Vector2d shift_px = Eigen::Vector2d::Zero();
  // The height over the root mean square of the correlation around it.
  double peak_to_noise = 0;
};

// Correlates periodic images(x, y), in an elliptic pass band.
class Correlator2d {
 public:
  Correlator2d(int size_x, int size_y, double cutoff);

  // Completes the transform of an image, given the pass band of its transform
  // along y, and keeps the phases.
  void ToPhases(Spectra& spectra);

  // Takes two results of ToPhases.
  Peak Correlate(const Spectra& first, const Spectra& second);

  // Of the last call, by shift.
  const StripArray& correlation() const { return correlation_; }

 private:
  int size_x_;
  int size_y_;
  // For each frequency in x, how many in y pass.
  std::vector<int> band_;
  Fft fft_x_;
  Fft fft_y_;
  Spectra cross_;
  Spectra half_inverted_;
  StripArray correlation_;
};

}  // namespace odobench::r3o

#endif  // MODULES_R3O_PHASE_CORRELATION_H_
