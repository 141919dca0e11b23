#include "modules/orora/consistency_graph.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modules/orora/consistency_graph.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace odobench::orora::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
// At most a byte of mask bits at a time.
using Floats = hn::CappedTag<float, 8>;

// From point `from` to those from `first` on. Nothing is fused, so that every
// instruction set rounds alike.
HWY_INLINE hn::Vec<Floats> Distances(const float* x, const float* y,
                                     size_t from, size_t first) {
  const Floats d;
  const auto dx = hn::Sub(hn::LoadU(d, x + first), hn::Set(d, x[from]));
  const auto dy = hn::Sub(hn::LoadU(d, y + first), hn::Set(d, y[from]));
  return hn::Sqrt(hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy)));
}

// `columns` holds four runs of `size` floats: x and y in each of the two scans.
void FindNeighbors(const float* columns, size_t size, size_t vertex,
                   float tolerance, uint64_t* neighbors) {
  const Floats d;
  for (size_t word = 0; word < size / 64; ++word) {
    uint64_t bits = 0;
    for (size_t bit = 0; bit < 64; bit += hn::Lanes(d)) {
      const size_t first = 64 * word + bit;
      const auto change = hn::AbsDiff(
          Distances(columns, columns + size, vertex, first),
          Distances(columns + 2 * size, columns + 3 * size, vertex, first));
      uint8_t mask[8];
      hn::StoreMaskBits(d, hn::Le(change, hn::Set(d, tolerance)), mask);
      bits |= uint64_t{mask[0]} << bit;
    }
    neighbors[word] = bits;
  }
  neighbors[vertex / 64] &= ~(uint64_t{1} << vertex % 64);
}

}  // namespace odobench::orora::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::orora {

HWY_EXPORT(FindNeighbors);

Graph BuildConsistencyGraph(const std::vector<radar_features::Match>& matches,
                            double tolerance_m) {
  Graph graph(matches.size());
  const size_t size = 64 * graph.words();
  // The padding is NaN, and so consistent with nothing.
  std::vector<float> columns(4 * size, std::numeric_limits<float>::quiet_NaN());
  for (size_t i = 0; i < matches.size(); ++i) {
    columns[i] = matches[i].previous.position_m.x();
    columns[size + i] = matches[i].previous.position_m.y();
    columns[2 * size + i] = matches[i].current.position_m.x();
    columns[3 * size + i] = matches[i].current.position_m.y();
  }
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    HWY_DYNAMIC_DISPATCH(FindNeighbors)
    (columns.data(), size, vertex, tolerance_m, graph.Neighbors(vertex).data());
  }
  return graph;
}

}  // namespace odobench::orora
#endif  // HWY_ONCE
