// Fourier transforms of many signals at once. R3O needs three of a megapixel
// for each scan, which with OpenCV's would take most of its time (see the
// benchmark); FFTW's licence is not permissive.

#ifndef MODULES_R3O_FFT_H_
#define MODULES_R3O_FFT_H_

#include <complex>
#include <vector>

#include "Eigen/Core"
#include "modules/r3o/butterflies.h"

namespace odobench::r3o {

// A complex matrix. A row is a frequency, from zero up.
struct Spectra {
  void Resize(int rows, int columns) {
    re.resize(rows, columns);
    im.resize(rows, columns);
  }
  std::complex<float> operator()(int row, int column) const {
    return {re(row, column), im(row, column)};
  }

  Eigen::ArrayXXf re;
  Eigen::ArrayXXf im;
};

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
  void ForwardReal(const Eigen::ArrayXXf& signals, int num_frequencies,
                   Spectra& spectra);
  // The way back. Frequencies that `spectra` lacks count as zero.
  void InverseReal(const Spectra& spectra, Eigen::ArrayXXf& signals);

  void Forward(Spectra& rows) {
    TransformRows(rows.re, rows.im, rows.re, rows.im);
  }
  void Inverse(const Spectra& rows, Spectra& result);

 private:
  void TransformRows(const Eigen::ArrayXXf& re, const Eigen::ArrayXXf& im,
                     Eigen::ArrayXXf& result_re, Eigen::ArrayXXf& result_im);
  // Transforms the rows from `re_row` of `re`, as real parts, and those from
  // `im_row` of `im`, as imaginary parts, into `samples_`.
  void TransformStrip(const Eigen::ArrayXXf& re, int re_row,
                      const Eigen::ArrayXXf& im, int im_row);
  void SeparateSignals(int first_signal, Spectra& spectra) const;
  void CombineSignals(const Spectra& spectra, int first_signal);

  int length_;
  std::vector<int> bit_reversed_;
  std::vector<std::complex<float>> twiddles_;
  std::vector<Bundle> samples_;
};

}  // namespace odobench::r3o

#endif  // MODULES_R3O_FFT_H_
