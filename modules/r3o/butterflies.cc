#include "modules/r3o/butterflies.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modules/r3o/butterflies.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace odobench::r3o::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kBundleSize>;
using Vector = hn::Vec<Floats>;

// Without fused multiply-adds, every instruction set gives the same bits.
HWY_INLINE void LoadTurned(const Bundle& sample, int lane,
                           std::complex<float> twiddle, Vector& re,
                           Vector& im) {
  const Floats tag;
  const Vector cosine = hn::Set(tag, twiddle.real());
  const Vector sine = hn::Set(tag, twiddle.imag());
  const Vector x = hn::Load(tag, sample.re + lane);
  const Vector y = hn::Load(tag, sample.im + lane);
  re = hn::Sub(hn::Mul(x, cosine), hn::Mul(y, sine));
  im = hn::Add(hn::Mul(x, sine), hn::Mul(y, cosine));
}

HWY_INLINE void StoreSumAndDifference(Vector a_re, Vector a_im, Vector b_re,
                                      Vector b_im, int lane, Bundle& sum,
                                      Bundle& difference) {
  const Floats tag;
  hn::Store(hn::Add(a_re, b_re), tag, sum.re + lane);
  hn::Store(hn::Add(a_im, b_im), tag, sum.im + lane);
  hn::Store(hn::Sub(a_re, b_re), tag, difference.re + lane);
  hn::Store(hn::Sub(a_im, b_im), tag, difference.im + lane);
}

HWY_INLINE void JoinTwo(Bundle* x) {
  const Floats tag;
  for (int lane = 0; lane < kBundleSize; lane += hn::Lanes(tag)) {
    StoreSumAndDifference(hn::Load(tag, x[0].re + lane),
                          hn::Load(tag, x[0].im + lane),
                          hn::Load(tag, x[1].re + lane),
                          hn::Load(tag, x[1].im + lane), lane, x[0], x[1]);
  }
}

// The quarters hold the transforms of the samples 0, 2, 1 and 3 modulo 4.
HWY_INLINE void JoinFour(const std::complex<float>* twiddles, int stride,
                         int quarter, Bundle* samples) {
  const Floats tag;
  for (int j = 0; j < quarter; ++j) {
    Bundle* x = samples + j;
    const std::complex<float> once = twiddles[j * stride];
    const std::complex<float> twice = twiddles[2 * j * stride];
    const std::complex<float> thrice = twiddles[3 * j * stride];
    for (int lane = 0; lane < kBundleSize; lane += hn::Lanes(tag)) {
      const Vector a_re = hn::Load(tag, x->re + lane);
      const Vector a_im = hn::Load(tag, x->im + lane);
      Vector b_re, b_im, c_re, c_im, d_re, d_im;
      LoadTurned(x[quarter], lane, twice, b_re, b_im);
      LoadTurned(x[2 * quarter], lane, once, c_re, c_im);
      LoadTurned(x[3 * quarter], lane, thrice, d_re, d_im);
      StoreSumAndDifference(hn::Add(a_re, b_re), hn::Add(a_im, b_im),
                            hn::Add(c_re, d_re), hn::Add(c_im, d_im), lane,
                            x[0], x[2 * quarter]);
      StoreSumAndDifference(hn::Sub(a_re, b_re), hn::Sub(a_im, b_im),
                            hn::Sub(c_im, d_im), hn::Sub(d_re, c_re), lane,
                            x[quarter], x[3 * quarter]);
    }
  }
}

// Depth first, so that the short transforms run within the first-level cache.
void Transform(const std::complex<float>* twiddles, int stride, int length,
               Bundle* samples) {
  if (length == 2) return JoinTwo(samples);
  const int quarter = length / 4;
  for (int i = 0; quarter > 1 && i < 4; ++i) {
    Transform(twiddles, 4 * stride, quarter, samples + i * quarter);
  }
  JoinFour(twiddles, stride, quarter, samples);
}

}  // namespace odobench::r3o::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::r3o {

HWY_EXPORT(Transform);

void RunButterflies(const std::complex<float>* twiddles, int length,
                    Bundle* samples) {
  HWY_DYNAMIC_DISPATCH(Transform)(twiddles, 1, length, samples);
}

}  // namespace odobench::r3o
#endif
