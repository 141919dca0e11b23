#include "modules/r3o/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modules/r3o/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace odobench::r3o::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kBundleSize>;
using Vector = hn::Vec<Floats>;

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

using Integers = hn::RebindToSigned<Floats>;

HWY_INLINE Vector Blend(Vector from, Vector to, Vector share) {
  return hn::Add(from, hn::Mul(share, hn::Sub(to, from)));
}

// Interpolates within one row, from `column` towards the next.
HWY_INLINE Vector SampleRow(const float* values, int strip_size,
                            hn::Vec<Integers> row, hn::Vec<Integers> column,
                            Vector share) {
  static_assert(kBundleSize == 1 << 4);
  const Integers integers;
  const auto strip =
      hn::Mul(hn::ShiftRight<4>(row), hn::Set(integers, strip_size));
  const auto lane = hn::And(row, hn::Set(integers, kBundleSize - 1));
  const auto index = hn::Add(hn::Add(strip, lane), hn::ShiftLeft<4>(column));
  return Blend(hn::GatherIndex(Floats(), values, index),
               hn::GatherIndex(Floats(), values + kBundleSize, index), share);
}

void Sample(const float* values, int strip_size, int center_column,
            const std::complex<float>* directions, int num_rays,
            int first_radius, float* samples) {
  const Floats tag;
  const Integers integers;
  for (int ray = 0; ray < num_rays; ++ray) {
    for (int lane = 0; lane < kBundleSize; lane += hn::Lanes(tag)) {
      const Vector radius = hn::Iota(tag, first_radius + lane);
      const Vector x =
          hn::Add(hn::Set(tag, center_column),
                  hn::Mul(radius, hn::Set(tag, directions[ray].real())));
      const Vector y = hn::Mul(radius, hn::Set(tag, directions[ray].imag()));
      const auto column = hn::ConvertTo(integers, x);
      const auto row = hn::ConvertTo(integers, y);
      const Vector share = hn::Sub(x, hn::ConvertTo(tag, column));
      const Vector low = SampleRow(values, strip_size, row, column, share);
      const Vector high =
          SampleRow(values, strip_size, hn::Add(row, hn::Set(integers, 1)),
                    column, share);
      hn::StoreU(Blend(low, high, hn::Sub(y, hn::ConvertTo(tag, row))), tag,
                 samples + ray * kBundleSize + lane);
    }
  }
}

}  // namespace odobench::r3o::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::r3o {

HWY_EXPORT(Transform);
HWY_EXPORT(Sample);

void RunButterflies(const std::complex<float>* twiddles, int length,
                    Bundle* samples) {
  HWY_DYNAMIC_DISPATCH(Transform)(twiddles, 1, length, samples);
}

void SampleRays(const float* values, int strip_size, int center_column,
                const std::complex<float>* directions, int num_rays,
                int first_radius, float* samples) {
  HWY_DYNAMIC_DISPATCH(Sample)
  (values, strip_size, center_column, directions, num_rays, first_radius,
   samples);
}

}  // namespace odobench::r3o
#endif
