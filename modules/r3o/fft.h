// Fourier transforms of many signals at once. R3O needs three of a megapixel
// for each scan, which with OpenCV's would take most of its time (see the
// benchmark); FFTW's licence is not permissive.

#ifndef MODULES_R3O_FFT_H_
#define MODULES_R3O_FFT_H_

#include <complex>
#include <vector>

#include "modules/r3o/kernels.h"
#include "modules/r3o/strip_array.h"

namespace odobench::r3o {

// Transforms the rows of an array. Neither direction is scaled. Results go to
// the caller's arrays, so that their memory serves again.
//
// ForwardReal and then Forward give the 2-D transform of image(x, y) as
// spectra(frequency in y, frequency in x).
class Fft {
 public:
  // `length` is a power of two from 2.
  explicit Fft(int length);

  // From signals(signal, time) to spectra(frequency, signal), for at most
  // length / 2 frequencies.
  void ForwardReal(const StripArray& signals, int num_frequencies,
                   Spectra& spectra);
  // The way back. Frequencies that `spectra` lacks count as zero.
  void InverseReal(const Spectra& spectra, StripArray& signals);

  // In place.
  void Forward(Spectra& rows);
  void Inverse(const Spectra& rows, Spectra& result);

 private:
  // Transforms one strip of `re` as real parts and one of `im` as imaginary
  // parts, into `samples_`.
  void TransformStrips(const StripArray& re, int re_row, const StripArray& im,
                       int im_row);
  void StoreStrips(StripArray& re, int re_row, StripArray& im,
                   int im_row) const;
  void SeparateSignals(int first_signal, Spectra& spectra) const;
  void CombineSignals(const Spectra& spectra, int first_signal);

  int length_;
  std::vector<int> bit_reversed_;
  std::vector<std::complex<float>> twiddles_;
  std::vector<Bundle> samples_;
};

}  // namespace odobench::r3o

#endif  // MODULES_R3O_FFT_H_
