#include "modules/radar_inertial/product_kernel.h"

#include <array>
#include <cstddef>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modules/radar_inertial/product_kernel.cc"
#include "hwy/foreach_target.h"
// Only after foreach_target.h.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace odobench::radar_inertial::
    HWY_NAMESPACE {  // NOLINT(*-identifier-naming)

namespace hn = hwy::HWY_NAMESPACE;

// Adds three weighted columns, from row `first` on while whole vectors fit.
template <typename Tag>
size_t AddColumns(Tag d, const std::array<const double*, 3>& columns,
                  const std::array<double, 3>& weights, size_t first,
                  size_t rows, double* HWY_RESTRICT sum) {
  for (; first + Lanes(d) <= rows; first += Lanes(d)) {
    auto total = LoadU(d, sum + first);
    for (int i = 0; i < 3; ++i)
      total = MulAdd(Set(d, weights[i]), LoadU(d, columns[i] + first), total);
    StoreU(total, d, sum + first);
  }
  return first;
}

void AddProductKernel(const Eigen::Ref<const Eigen::MatrixXd>& tall,
                      const Eigen::Ref<const Eigen::MatrixXd>& weights,
                      Eigen::Ref<Eigen::MatrixXd>& sum) {
  for (int column = 0; column < sum.cols(); ++column) {
    double* const out = sum.data() + column * sum.outerStride();
    for (int next = 0; next < tall.cols();) {
      std::array columns = {tall.data(), tall.data(), tall.data()};
      std::array<double, 3> factors = {};
      int count = 0;
      for (; count < 3 && next < tall.cols(); ++next) {
        if (weights(column, next) == 0) continue;
        columns[count] = tall.data() + next * tall.outerStride();
        factors[count++] = weights(column, next);
      }
      if (count == 0) break;
      const size_t done = AddColumns(hn::ScalableTag<double>(), columns,
                                     factors, 0, sum.rows(), out);
      AddColumns(hn::CappedTag<double, 1>(), columns, factors, done, sum.rows(),
                 out);
    }
  }
}

}  // namespace odobench::radar_inertial::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::radar_inertial {

HWY_EXPORT(AddProductKernel);

void AddProduct(const Eigen::Ref<const Eigen::MatrixXd>& tall,
                const Eigen::Ref<const Eigen::MatrixXd>& weights,
                Eigen::Ref<Eigen::MatrixXd> sum) {  // NOLINT: it is written to.
  HWY_DYNAMIC_DISPATCH(AddProductKernel)(tall, weights, sum);
}

}  // namespace odobench::radar_inertial
#endif
