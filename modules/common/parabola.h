#ifndef MODULES_COMMON_PARABOLA_H_
#define MODULES_COMMON_PARABOLA_H_

namespace odobench {

// Where the parabola through three evenly spaced values has its top, in
// spacings from `peak`. That must exceed the mean of the other two.
constexpr double ParabolaTop(double before, double peak, double after) {
  return (after - before) / (2 * (2 * peak - after - before));
}

}  // namespace odobench

#endif  // MODULES_COMMON_PARABOLA_H_
