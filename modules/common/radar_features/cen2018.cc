#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "modules/common/polar/power_kernels.h"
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

// DampNoise without an exponential, which would take most of the time.
class DampingTable {
 public:
  // Linear interpolation errs by at most step^2 / 8 times the curvature.
  static constexpr double kMaxError = 5e-5;

  DampingTable() {
    for (int i = 0; i < std::ssize(damping_); ++i) {
      const double x = i / kStepsPerUnit - kReach;
      damping_[i] = x - DampNoise(x);
    }
  }

  double operator()(double x) const {
    const double place =
        (std::clamp(x, -kReach, kReach) + kReach) * kStepsPerUnit;
    const int i = static_cast<int>(place);
    return x - (damping_[i] + (place - i) * (damping_[i + 1] - damping_[i]));
  }

 private:
  static constexpr double kReach = 6;
  static constexpr double kStepsPerUnit = 64;
  std::array<double, static_cast<int>(2 * kReach * kStepsPerUnit) + 2> damping_;
};

// The test y > z_q, with all in noise levels: q is the power above the mean, p
// its smoothed form, and y = DampNoise(p) + DampNoise(q - p). A positive y lies
// between q - 2 kMaxDamping and q + kMaxDamping whatever p is, so only the
// bins near the threshold need smoothing at all.
class RowDetector {
 public:
  explicit RowDetector(const Cen2018Options& options)
      : z_q_(options.z_q()), smoother_(options.smoothing_sigma_bins()) {}

  // The bins last until the next call.
  std::span<const int> Detect(std::span<const uint8_t> row) {
    const RowNoise noise = EstimateNoise(row);
    const double least_power = noise.mean + (z_q_ - kMaxDamping) * noise.level;
    if (noise.level == 0 || least_power >= 255) return {};
    bins_.resize(row.size());
    const std::span bins(
        bins_.data(),
        polar::FindAbove(row.data(), row.size(), least_power, bins_.data()));
    // Which bins pass is erratic, so these loops do not branch on it.
    const double sure_power =
        noise.mean + (z_q_ + 2 * kMaxDamping) * noise.level;
    doubtful_.resize(row.size());
    int num_doubtful = 0;
    for (int i = 0; i < std::ssize(bins); ++i) {
      doubtful_[num_doubtful] = i;
      num_doubtful += row[bins[i]] <= sure_power;
    }
    smoother_.SetRow(row);
    const double per_level = 1 / noise.level;
    for (const int i : std::span(doubtful_).first(num_doubtful)) {
      const double q = (row[bins[i]] - noise.mean) * per_level;
      const double p = (smoother_.At(bins[i]) - noise.mean) * per_level;
      bins[i] |= kRejected * (Score(q, p) <= z_q_);
    }
    int num_kept = 0;
    for (const int bin : bins) {
      bins[num_kept] = bin;
      num_kept += bin != kRejected;
    }
    return bins.first(num_kept);
  }

 private:
  static constexpr int kRejected = -1;

  // Exact wherever the table's error could decide the test.
  double Score(double q, double p) const {
    const double y = table_(p) + table_(q - p);
    if (std::abs(y - z_q_) > 2 * DampingTable::kMaxError) return y;
    return DampNoise(p) + DampNoise(q - p);
  }

  double z_q_;
  RangeSmoother smoother_;
  DampingTable table_;
  std::vector<int> bins_;
  // Places in `bins_`.
  std::vector<int> doubtful_;
};

}  // namespace

std::vector<Keypoint> DetectCen2018(const PolarView& scan,
                                    const Cen2018Options& options) {
  RowDetector detector(options);
  std::vector<Keypoint> keypoints;
  for (int row = 0; row < scan.rows(); ++row) {
    const std::span<const int> bins = detector.Detect(scan.Row(row));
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
