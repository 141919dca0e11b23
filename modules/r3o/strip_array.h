#ifndef MODULES_R3O_STRIP_ARRAY_H_
#define MODULES_R3O_STRIP_ARRAY_H_

#include <complex>

#include "Eigen/Core"
#include "modules/r3o/kernels.h"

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
    stride_ = Padded(columns);
    storage_.setZero(kBundleSize, Padded(rows) / kBundleSize * stride_);
  }

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  int strip_size() const { return stride_ * kBundleSize; }

  float& operator()(unsigned row, int column) {
    return storage_(row % kBundleSize, Index(row, column));
  }
  float operator()(unsigned row, int column) const {
    return storage_(row % kBundleSize, Index(row, column));
  }

  // One column of the strip that holds `row`.
  auto Strip(int row, int column) { return storage_.col(Index(row, column)); }
  auto Strip(int row, int column) const {
    return storage_.col(Index(row, column));
  }

  // For work on every entry alike.
  Storage& all() { return storage_; }
  const Storage& all() const { return storage_; }

 private:
  static int Padded(int size) {
    return (size + 2 * kBundleSize - 1) / (2 * kBundleSize) * 2 * kBundleSize;
  }
  int Index(unsigned row, int column) const {
    return row / kBundleSize * stride_ + column;
  }

  int rows_ = 0;
  int columns_ = 0;
  int stride_ = 0;
  Storage storage_;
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
