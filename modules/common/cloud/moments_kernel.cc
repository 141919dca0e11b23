#include "modules/common/cloud/moments_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "modules/common/cloud/moments_kernel.cc"
#include "hwy/foreach_target.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace odobench::cloud::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

Moments SumMomentsKernel(std::span<const CenteredBlocks> groups, float radius) {
  const hn::CappedTag<float, PointBlock::kSize> d;
  const auto limit = hn::Set(d, radius * radius);
  float sums[std::tuple_size_v<Moments>][PointBlock::kSize];
  for (size_t lane = 0; lane < PointBlock::kSize; lane += hn::Lanes(d)) {
    auto n = hn::Zero(d), sx = n, sy = n, sz = n;
    auto xx = n, xy = n, xz = n, yy = n, yz = n, zz = n;
    for (const CenteredBlocks& group : groups) {
      for (int b = 0; b < group.num_blocks; ++b) {
        const auto& [xs, ys, zs] = group.blocks[b].coordinates;
        auto x = hn::Sub(hn::LoadU(d, &xs[lane]), hn::Set(d, group.center[0]));
        auto y = hn::Sub(hn::LoadU(d, &ys[lane]), hn::Set(d, group.center[1]));
        auto z = hn::Sub(hn::LoadU(d, &zs[lane]), hn::Set(d, group.center[2]));
        const auto near = hn::Lt(
            hn::Add(hn::Add(hn::Mul(x, x), hn::Mul(y, y)), hn::Mul(z, z)),
            limit);
        x = hn::IfThenElseZero(near, x);
        y = hn::IfThenElseZero(near, y);
        z = hn::IfThenElseZero(near, z);
        n = hn::Add(n, hn::IfThenElseZero(near, hn::Set(d, 1)));
        sx = hn::Add(sx, x);
        sy = hn::Add(sy, y);
        sz = hn::Add(sz, z);
        xx = hn::Add(xx, hn::Mul(x, x));
        xy = hn::Add(xy, hn::Mul(x, y));
        xz = hn::Add(xz, hn::Mul(x, z));
        yy = hn::Add(yy, hn::Mul(y, y));
        yz = hn::Add(yz, hn::Mul(y, z));
        zz = hn::Add(zz, hn::Mul(z, z));
      }
    }
    hn::StoreU(n, d, &sums[0][lane]);
    hn::StoreU(sx, d, &sums[1][lane]);
    hn::StoreU(sy, d, &sums[2][lane]);
    hn::StoreU(sz, d, &sums[3][lane]);
    hn::StoreU(xx, d, &sums[4][lane]);
    hn::StoreU(xy, d, &sums[5][lane]);
    hn::StoreU(xz, d, &sums[6][lane]);
    hn::StoreU(yy, d, &sums[7][lane]);
    hn::StoreU(yz, d, &sums[8][lane]);
    hn::StoreU(zz, d, &sums[9][lane]);
  }
  Moments moments;
  for (size_t i = 0; i < moments.size(); ++i) {
    const float* s = sums[i];
    moments[i] =
        ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
  }
  return moments;
}

}  // namespace odobench::cloud::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace odobench::cloud {

HWY_EXPORT(SumMomentsKernel);

Moments SumMoments(std::span<const CenteredBlocks> groups, float radius) {
  return HWY_DYNAMIC_DISPATCH(SumMomentsKernel)(groups, radius);
}

}  // namespace odobench::cloud
#endif
