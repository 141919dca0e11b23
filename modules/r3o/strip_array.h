#ifndef MODULES_R3O_STRIP_ARRAY_H_
#define MODULES_R3O_STRIP_ARRAY_H_

#include <complex>
#include <vector>

#include "Eigen/Core"
#include "modules/r3o/kernels.h"
#include "modules/r3o/large_pages.h"

namespace odobench::r3o {

using Lanes = Eigen::Array<float, kBundleSize, 1>;

// A matrix stored in strips of kBundleSize rows, each strip column by column.
// The FFT transforms a strip at a time, and so reads memory in order.
class StripArray {
 public:
  using Storage = Eigen::Array<float, kBundleSize, Eigen::Dynamic>;

  StripArray() = default;
  StripArray(int rows, int columns) { Resize(rows, columns); }

  // A new size starts as zeros; the same size keeps its values. Both sides are
  // padded to whole pairs of strips.
  void Resize(int rows, int columns) {
    if (rows == rows_ && columns == columns_) return;
    rows_ = rows;
    columns_ = columns;
    // The extra columns keep strips from competing for the same cache sets.
    stride_ = Padded(columns) + 4;
    values_.assign(Padded(rows) * stride_, 0);
  }

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  int strip_size() const { return stride_ * kBundleSize; }

  float& operator()(int row, int column) { return values_[Index(row, column)]; }
  const float& operator()(int row, int column) const {
    return values_[Index(row, column)];
  }

  // One column of the strip that starts at `row`.
  Eigen::Map<Lanes> Strip(int row, int column) {
    return Eigen::Map<Lanes>(&(*this)(row, column));
  }
  Eigen::Map<const Lanes> Strip(int row, int column) const {
    return Eigen::Map<const Lanes>(&(*this)(row, column));
  }

  // For work on every entry alike.
  Eigen::Map<Storage> all() {
    return {values_.data(), kBundleSize, num_bundles()};
  }
  Eigen::Map<const Storage> all() const {
    return {values_.data(), kBundleSize, num_bundles()};
  }

 private:
  static int Padded(int size) {
    return (size + 2 * kBundleSize - 1) / (2 * kBundleSize) * 2 * kBundleSize;
  }
  int Index(unsigned row, int column) const {
    return (row / kBundleSize * stride_ + column) * kBundleSize +
           row % kBundleSize;
  }
  int num_bundles() const { return values_.size() / kBundleSize; }

  int rows_ = 0;
  int columns_ = 0;
  int stride_ = 0;
  std::vector<float, LargePageAllocator<float>> values_;
};

// A complex matrix. A row is a frequency, from zero up.
struct Spectra {
  void Resize(int rows, int columns) {
    re.Resize(rows, columns);
    im.Resize(rows, columns);
  }
  int rows() const { return re.rows(); }
  int columns() const { return re.columns(); }
  std::complex<float> operator()(int row, int column) const {
    return {re(row, column), im(row, column)};
  }

  StripArray re;
  StripArray im;
};

}  // namespace odobench::r3o

#endif  // MODULES_R3O_STRIP_ARRAY_H_
