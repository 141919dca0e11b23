#include "modules/loam/kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modules/loam/kernels.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace odobench::loam::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, kKernelPadding>;
using Floats = hn::Vec<Tag>;

HWY_INLINE Floats SquaredDistances(const Coordinates& points, int i, Floats x,
                                   Floats y, Floats z) {
  const Tag d;
  const Floats dx = hn::Sub(hn::LoadU(d, points[0] + i), x);
  const Floats dy = hn::Sub(hn::LoadU(d, points[1] + i), y);
  const Floats dz = hn::Sub(hn::LoadU(d, points[2] + i), z);
  return hn::Add(hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy)), hn::Mul(dz, dz));
}

// The distance from each point to the mean of its neighbours.
HWY_INLINE Floats OffsetFromNeighbors(const Coordinates& points, int i,
                                      int neighbors) {
  const Tag d;
  Floats squared = hn::Zero(d);
  for (const float* axis : points) {
    Floats sum = hn::Mul(hn::LoadU(d, axis + i), hn::Set(d, -2 * neighbors));
    for (int j = 1; j <= neighbors; ++j) {
      sum = hn::Add(
          sum, hn::Add(hn::LoadU(d, axis + i - j), hn::LoadU(d, axis + i + j)));
    }
    squared = hn::Add(squared, hn::Mul(sum, sum));
  }
  return hn::Mul(hn::Sqrt(squared), hn::Set(d, 0.5F / neighbors));
}

// Whether the range runs one way through S, nearly as fast as the points do.
HWY_INLINE hn::Mask<Tag> IsGrazing(const float* ranges, int i, Floats before_m2,
                                   Floats after_m2,
                                   const SmoothnessRule& rule) {
  const Tag d;
  const Floats cos2 =
      hn::Set(d, rule.cos_grazing_angle * rule.cos_grazing_angle);
  const Floats range = hn::LoadU(d, ranges + i);
  const Floats before =
      hn::Sub(range, hn::LoadU(d, ranges + i - rule.neighbors));
  const Floats after =
      hn::Sub(hn::LoadU(d, ranges + i + rule.neighbors), range);
  return hn::And(
      hn::Gt(hn::Mul(before, after), hn::Zero(d)),
      hn::And(hn::Gt(hn::Mul(before, before), hn::Mul(cos2, before_m2)),
              hn::Gt(hn::Mul(after, after), hn::Mul(cos2, after_m2))));
}

// Whether the ring turns between two chords, by the law of cosines.
HWY_INLINE hn::Mask<Tag> IsBent(Floats before_m2, Floats after_m2,
                                Floats across_m2, const SmoothnessRule& rule) {
  return hn::Lt(hn::Sub(across_m2, hn::Add(before_m2, after_m2)),
                hn::Mul(hn::Set(Tag(), 2 * rule.cos_bend_angle),
                        hn::Sqrt(hn::Mul(before_m2, after_m2))));
}

HWY_INLINE Floats SquaredChords(const Coordinates& points, int from, int to) {
  const Tag d;
  return SquaredDistances(points, from, hn::LoadU(d, points[0] + to),
                          hn::LoadU(d, points[1] + to),
                          hn::LoadU(d, points[2] + to));
}

void ComputeCostsKernel(const Coordinates& points_m, const float* ranges_m,
                        int begin, int end, const SmoothnessRule& rule,
                        float* edge_costs, float* plane_costs) {
  const Tag d;
  const Floats barred = hn::Set(d, kBarred);
  for (int i = begin; i < end; i += hn::Lanes(d)) {
    const Floats offset_m = OffsetFromNeighbors(points_m, i, rule.neighbors);
    const Floats c = hn::Div(offset_m, hn::LoadU(d, ranges_m + i));
    const int first = i - rule.neighbors;
    const int last = i + rule.neighbors;
    const Floats before_m2 = SquaredChords(points_m, first, i);
    const Floats after_m2 = SquaredChords(points_m, i, last);
    const auto sharp =
        hn::And(hn::And(hn::Gt(c, hn::Set(d, rule.threshold)),
                        hn::Gt(offset_m, hn::Set(d, rule.range_noise_m))),
                IsBent(before_m2, after_m2,
                       SquaredChords(points_m, first, last), rule));
    const auto grazing = IsGrazing(ranges_m, i, before_m2, after_m2, rule);
    hn::StoreU(hn::IfThenElse(hn::AndNot(grazing, sharp), hn::Neg(c), barred),
               d, edge_costs + i);
    hn::StoreU(hn::IfThenElse(hn::Or(grazing, sharp), barred, c), d,
               plane_costs + i);
  }
}

int CheapestKernel(const float* costs, int begin, int end) {
  const Tag d;
  const int lanes = hn::Lanes(d);
  Floats lowest = hn::Set(d, kBarred);
  int i = begin;
  for (; i + lanes <= end; i += lanes)
    lowest = hn::Min(lowest, hn::LoadU(d, costs + i));
  lowest = hn::IfThenElse(hn::FirstN(d, end - i),
                          hn::Min(lowest, hn::LoadU(d, costs + i)), lowest);
  lowest = hn::MinOfLanes(d, lowest);
  if (hn::GetLane(lowest) == kBarred) return -1;
  for (i = begin; i < end; i += lanes) {
    const int lane =
        hn::FindFirstTrue(d, hn::Eq(hn::LoadU(d, costs + i), lowest));
    if (lane >= 0) return i + lane;
  }
  return -1;
}

Neighbor NearestKernel(const Coordinates& points_m, int begin, int end,
                       const std::array<float, 3>& query_m, Neighbor best) {
  const Tag d;
  const hn::RebindToSigned<Tag> di;
  const Floats x = hn::Set(d, query_m[0]);
  const Floats y = hn::Set(d, query_m[1]);
  const Floats z = hn::Set(d, query_m[2]);
  const auto past_end = hn::Set(di, end);
  Floats lowest = hn::Set(d, best.squared_distance_m2);
  auto winners = past_end;
  auto indices = hn::Iota(di, begin);
  for (int i = begin; i < end; i += hn::Lanes(d)) {
    const Floats squared = hn::IfThenElse(
        hn::RebindMask(d, hn::Lt(indices, past_end)),
        SquaredDistances(points_m, i, x, y, z), hn::Set(d, kBarred));
    winners = hn::IfThenElse(hn::RebindMask(di, hn::Lt(squared, lowest)),
                             indices, winners);
    lowest = hn::Min(lowest, squared);
    indices = hn::Add(indices, hn::Set(di, hn::Lanes(d)));
  }
  const Floats overall = hn::MinOfLanes(d, lowest);
  const int winner = hn::GetLane(hn::MinOfLanes(
      di, hn::IfThenElse(hn::RebindMask(di, hn::Eq(lowest, overall)), winners,
                         past_end)));
  return winner == end ? best : Neighbor{winner, hn::GetLane(overall)};
}

}  // namespace odobench::loam::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::loam {

HWY_EXPORT(ComputeCostsKernel);
HWY_EXPORT(CheapestKernel);
HWY_EXPORT(NearestKernel);

void ComputeCosts(const Coordinates& points_m, const float* ranges_m, int begin,
                  int end, const SmoothnessRule& rule, float* edge_costs,
                  float* plane_costs) {
  HWY_DYNAMIC_DISPATCH(ComputeCostsKernel)
  (points_m, ranges_m, begin, end, rule, edge_costs, plane_costs);
}

int Cheapest(const float* costs, int begin, int end) {
  return HWY_DYNAMIC_DISPATCH(CheapestKernel)(costs, begin, end);
}

Neighbor Nearest(const Coordinates& points_m, int begin, int end,
                 const std::array<float, 3>& query_m, Neighbor best) {
  return HWY_DYNAMIC_DISPATCH(NearestKernel)(points_m, begin, end, query_m,
                                             best);
}

}  // namespace odobench::loam
#endif
