// The magnitude spectrum, its rings and its Radon slices (section III-B).
//
// The spectrum is symmetric about its centre, so rings and slices repeat after
// half a turn. Phase correlation needs only their first harmonics, and those of
// the slices follow from those of the rings, with no sum along any line.

#ifndef MODULES_R3O_RADON_H_
#define MODULES_R3O_RADON_H_

#include <complex>
#include <vector>

#include "modules/r3o/fft.h"

namespace odobench::r3o {

// Rings lie at radii 0, 1, ... of the spectrum, up to half its side.
class RingTransform {
 public:
  explicit RingTransform(int size_px);

  // Gives rings(harmonic, radius) of the magnitude spectrum of image(x, y).
  void Transform(const StripArray& image, int num_harmonics, Spectra& rings);

 private:
  void ComputeMagnitude(const StripArray& image);
  void SampleRings();

  int size_px_;
  int num_rings_;
  Fft fft_;
  std::vector<std::complex<float>> directions_;
  Spectra spectrum_;
  // As (frequency in y, frequency in x + num_rings_), with a border of zeros.
  StripArray magnitude_;
  // As (radius, angle).
  StripArray samples_;
};

// The line at displacement rho meets the ring of radius r at acos(rho / r) to
// either side of its normal. Harmonic k of eq. 5 is therefore the sum along the
// line of the rings' harmonic k, times cos(2 k acos(rho / r)): the Chebyshev
// polynomial T_2k(rho / r).
class RadonSlices {
 public:
  RadonSlices(int num_slices, int num_rings, int num_harmonics);

  // Gives slices(harmonic, displacement).
  void Transform(const Spectra& rings, Spectra& slices) const;

 private:
  int num_slices_;
  // As (harmonic, radius from the displacement up), slice after slice.
  StripArray weights_;
};

}  // namespace odobench::r3o

#endif  // MODULES_R3O_RADON_H_
