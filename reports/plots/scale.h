#ifndef REPORTS_PLOTS_SCALE_H_
#define REPORTS_PLOTS_SCALE_H_

#include <string>
#include <vector>

#include "reports/plots/plot.h"

namespace odobench::reports {

struct Tick {
  double value = 0;
  std::string label;
};

// Lays an axis along a stretch of the drawing.
class Scale {
 public:
  // Holds all finite `values`, with a margin.
  Scale(Axis axis, const std::vector<double>& values, double from_px,
        double to_px);

  // A value below a logarithmic axis lies on its end.
  double ToPixel(double value) const;
  std::vector<Tick> Ticks() const;

  double UnitsPerPixel() const;
  // Widens the range about its middle.
  void SetUnitsPerPixel(double units_per_px);

 private:
  Axis axis_;
  // Powers of ten on a logarithmic axis.
  double low_ = 0;
  double high_ = 1;
  double from_px_;
  double to_px_;
};

}  // namespace odobench::reports

#endif  // REPORTS_PLOTS_SCALE_H_
