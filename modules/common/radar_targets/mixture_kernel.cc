#include "modules/common/radar_targets/mixture_kernel.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modules/common/radar_targets/mixture_kernel.cc"
#include "hwy/foreach_target.h"
// Only after foreach_target.h.
#include "hwy/contrib/math/math-inl.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace odobench::radar_targets::
    HWY_NAMESPACE {  // NOLINT(*-identifier-naming)

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kBlockSize>;

// Fills `scratch` and returns the least squared Mahalanobis distance.
float MeasureDistances(std::span<const ComponentBlock> blocks,
                       const PackedGaussian target, ScratchBlock* scratch) {
  const Tag d;
  // Half the derivative of the target's covariance by its turn. It has no
  // trace.
  const auto turn_xx = Set(d, -target.xy);
  const auto turn_xy = Set(d, target.xx - target.yy);  // Both corners together.
  auto least = Set(d, std::numeric_limits<float>::max());
  for (const ComponentBlock& block : blocks) {
    for (size_t i = 0; i < kBlockSize; i += Lanes(d)) {
      const auto dx = Sub(Set(d, target.x), Load(d, block.x + i));
      const auto dy = Sub(Set(d, target.y), Load(d, block.y + i));
      const auto xx = Add(Set(d, target.xx), Load(d, block.xx + i));
      const auto xy = Add(Set(d, target.xy), Load(d, block.xy + i));
      const auto yy = Add(Set(d, target.yy), Load(d, block.yy + i));
      const auto per_det = Div(Set(d, 1), NegMulAdd(xy, xy, Mul(xx, yy)));
      const auto by_x = Mul(per_det, NegMulAdd(xy, dy, Mul(yy, dx)));
      const auto by_y = Mul(per_det, NegMulAdd(xy, dx, Mul(xx, dy)));
      const auto distance = MulAdd(dx, by_x, Mul(dy, by_y));
      const auto turn_of_scale =
          Mul(per_det, NegMulAdd(turn_xy, xy, Mul(turn_xx, Sub(yy, xx))));
      const auto turn_of_distance =
          MulAdd(turn_xx, NegMulAdd(by_y, by_y, Mul(by_x, by_x)),
                 Mul(turn_xy, Mul(by_x, by_y)));
      least = Min(least, distance);
      Store(distance, d, scratch->distance + i);
      const auto weight = Load(d, block.weight + i);
      Store(Mul(Mul(weight, weight), per_det), d, scratch->scale_squared + i);
      Store(by_x, d, scratch->by_x + i);
      Store(by_y, d, scratch->by_y + i);
      Store(Sub(turn_of_scale, turn_of_distance), d, scratch->by_turn + i);
    }
    ++scratch;
  }
  return GetLane(MinOfLanes(d, least));
}

MixtureSums SumMixtureKernel(std::span<const ComponentBlock> blocks,
                             const PackedGaussian& target,
                             std::span<ScratchBlock> scratch) {
  const Tag d;
  const float least = MeasureDistances(blocks, target, scratch.data());
  // Terms below exp(-24) of the nearest component's are lost in rounding.
  const auto negligible = Set(d, -24);
  auto density = Zero(d), by_x = Zero(d), by_y = Zero(d), by_turn = Zero(d);
  auto largest = Zero(d), largest_index = Zero(d), index = Iota(d, 0);
  for (const ScratchBlock& block : scratch) {
    for (size_t i = 0; i < kBlockSize;
         i += Lanes(d), index = Add(index, Set(d, Lanes(d)))) {
      const auto exponent =
          Mul(Set(d, 0.5F), Sub(Set(d, least), Load(d, block.distance + i)));
      const auto counts = Gt(exponent, negligible);
      if (AllFalse(d, counts)) continue;
      const auto term =
          IfThenElseZero(counts, Mul(Sqrt(Load(d, block.scale_squared + i)),
                                     Exp(d, Max(exponent, negligible))));
      density = Add(density, term);
      by_x = MulAdd(term, Load(d, block.by_x + i), by_x);
      by_y = MulAdd(term, Load(d, block.by_y + i), by_y);
      by_turn = MulAdd(term, Load(d, block.by_turn + i), by_turn);
      largest_index = IfThenElse(Gt(term, largest), index, largest_index);
      largest = Max(largest, term);
    }
  }
  const auto dominant_density = MaxOfLanes(d, largest);
  const auto dominant = MaxOfLanes(
      d, IfThenElseZero(Eq(largest, dominant_density), largest_index));
  const float total = GetLane(SumOfLanes(d, density));
  return {.least_distance = least,
          .density = total,
          .dominant_density = GetLane(dominant_density),
          .dominant = static_cast<int>(GetLane(dominant)),
          .by_x = GetLane(SumOfLanes(d, by_x)) / total,
          .by_y = GetLane(SumOfLanes(d, by_y)) / total,
          .by_turn = GetLane(SumOfLanes(d, by_turn)) / total};
}

}  // namespace odobench::radar_targets::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::radar_targets {

HWY_EXPORT(SumMixtureKernel);

MixtureSums SumMixture(std::span<const ComponentBlock> blocks,
                       const PackedGaussian& target,
                       std::span<ScratchBlock> scratch) {
  return HWY_DYNAMIC_DISPATCH(SumMixtureKernel)(blocks, target, scratch);
}

}  // namespace odobench::radar_targets
#endif
