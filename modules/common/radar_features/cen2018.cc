#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "modules/common/radar_features/detectors.h"
#include "modules/common/radar_features/kernels.h"

namespace odobench::radar_features {
namespace {

// An upper bound on |x exp(-x^2 / 2)|.
constexpr double kMaxDamping = 0.6066;

// A Gaussian average along one row with mirrored ends, evaluated on demand.
class RangeSmoother {
 public:
  explicit RangeSmoother(double sigma_bins) : radius_(1.5 * sigma_bins) {
    const int taps = 2 * radius_ + 1;
    weights_.resize((taps / kWeightBlock + 1) * kWeightBlock);
    for (int tap = 0; tap < taps; ++tap) {
      const double z = (tap - radius_) / sigma_bins;
      // As fine as allows 255 times their total to fit 32 bits.
      weights_[tap] = std::lround(std::exp(-z * z / 2) * (1 << 24) / taps);
    }
    scale_ = 1 / std::accumulate(weights_.begin(), weights_.end(), 0.0);
  }

  void SetRow(std::span<const uint8_t> row) {
    const int last = row.size() - 1;
    padded_.resize(row.size() + weights_.size());
    std::ranges::copy(row, padded_.begin() + radius_);
    for (int i = 1; i <= radius_; ++i) {
      padded_[radius_ - i] = row[std::min(i, last)];
      padded_[radius_ + last + i] = row[std::max(last - i, 0)];
    }
  }

  double At(int bin) const {
    return WeightedSum(&padded_[bin], weights_) * scale_;
  }

 private:
  int radius_;
  std::vector<uint32_t> weights_;
  double scale_;
  std::vector<uint8_t> padded_;
};

struct RowNoise {
  double mean = 0;
  // s, with s^2 twice the mean square of the deviations below the mean. Zero
  // for a constant row.
  double level = 0;
};

RowNoise EstimateNoise(std::span<const uint8_t> row) {
  const double mean = static_cast<double>(SumOf(row)) / row.size();
  const Shortfall below = ShortfallBelow(row, std::ceil(mean));
  if (below.count == 0) return {mean, 0};
  const double excess = std::ceil(mean) - mean;
  const double squares = below.sum_of_squares - 2 * excess * below.sum +
                         excess * excess * below.count;
  return {mean, std::sqrt(2 * squares / below.count)};
}

double DampNoise(double x) { return x * (1 - std::exp(-x * x / 2)); }

// The test y > z_q, with all in noise levels: q is the power above the mean, p
// its smoothed form, and y = DampNoise(p) + DampNoise(q - p). A positive y lies
// between q - 2 kMaxDamping and q + kMaxDamping whatever p is, so only the few
// bins near the threshold need smoothing at all.
void FindDetections(std::span<const uint8_t> row, double z_q,
                    RangeSmoother& smoother, std::vector<int>& bins) {
  bins.clear();
  const RowNoise noise = EstimateNoise(row);
  const double least_power = noise.mean + (z_q - kMaxDamping) * noise.level;
  if (noise.level == 0 || least_power >= 255) return;
  FindAbove(row, least_power, bins);
  smoother.SetRow(row);
  std::erase_if(bins, [&](int bin) {
    const double q = (row[bin] - noise.mean) / noise.level;
    if (q > z_q + 2 * kMaxDamping) return false;
    const double p = (smoother.At(bin) - noise.mean) / noise.level;
    return DampNoise(p) + DampNoise(q - p) <= z_q;
  });
}

}  // namespace

std::vector<Keypoint> DetectCen2018(const PolarView& scan,
                                    const Cen2018Options& options) {
  RangeSmoother smoother(options.smoothing_sigma_bins());
  std::vector<Keypoint> keypoints;
  std::vector<int> bins;
  for (int row = 0; row < scan.rows(); ++row) {
    FindDetections(scan.Row(row), options.z_q(), smoother, bins);
    size_t run_begin = 0;
    for (size_t end = 1; end <= bins.size(); ++end) {
      if (end < bins.size() && bins[end] == bins[end - 1] + 1) continue;
      keypoints.push_back(scan.KeypointAt(row, bins[(run_begin + end) / 2]));
      run_begin = end;
    }
  }
  return keypoints;
}

}  // namespace odobench::radar_features
