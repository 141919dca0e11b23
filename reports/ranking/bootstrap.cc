#include "reports/ranking/bootstrap.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>
#include <utility>

namespace odobench::reports {
namespace {

constexpr int kRedraws = 1000;
constexpr int kRedrawsInEachTail = 25;
constexpr double kFewestBlocks = 3;

using Floats = google::protobuf::RepeatedField<float>;

Series StepSeries(const Floats& errors) {
  Series series;
  for (const float error : errors) {
    if (std::isfinite(error)) series.values.push_back(error);
  }
  series.weights.assign(series.values.size(), 1);
  series.block_length = std::floor(std::sqrt(series.values.size()));
  return series;
}

// Overlapping segments share their errors, so a block is at least as long as
// the mean segment.
Series SegmentSeries(const StoredRun& run, const Floats& drifts) {
  Series series;
  const ScoreDetails& details = run.details;
  double segments = 0;
  for (int i = 0; i < std::min(drifts.size(), details.segments_size()); ++i) {
    if (details.segments(i) <= 0 || !std::isfinite(drifts[i])) continue;
    series.values.push_back(drifts[i]);
    series.weights.push_back(details.segments(i));
    segments += details.segments(i);
  }
  double mean_length_m = 0;
  double shortest_m = INFINITY;
  for (const DriftBin& bin : details.drift_by_length()) {
    mean_length_m += bin.at() * bin.segments() / segments;
    shortest_m = std::min(shortest_m, bin.at());
  }
  const double starts_span_m = run.result.scores().path_length_m() - shortest_m;
  const double size = series.values.size();
  series.block_length =
      starts_span_m > 0
          ? std::max(std::sqrt(size), size * mean_length_m / starts_span_m)
          : size;
  return series;
}

Series MisfitSeries(const ScoreDetails& details) {
  Series series;
  for (int i = 0; i < std::min(details.misfit_percent_size(),
                               details.misfit_weight_size());
       ++i) {
    if (!(details.misfit_weight(i) > 0) ||
        !std::isfinite(details.misfit_percent(i) * details.misfit_weight(i)))
      continue;
    series.values.push_back(details.misfit_percent(i));
    series.weights.push_back(details.misfit_weight(i));
  }
  // There is a term a second, and the mean span is this long.
  series.block_length = std::max(40.0, std::sqrt(series.values.size()));
  return series;
}

// Sums over the series laid twice end to end, so that a block may wrap round.
struct RunningSums {
  explicit RunningSums(const Series& series) {
    const size_t size = series.values.size();
    for (size_t i = 0; i < 2 * size; ++i) {
      const double weight = series.weights[i % size];
      values.push_back(values.back() + weight * series.values[i % size]);
      weights.push_back(weights.back() + weight);
    }
  }

  std::vector<double> values = {0};
  std::vector<double> weights = {0};
};

std::vector<double> RedrawDeviations(const Series& series, int seed) {
  const size_t size = series.values.size();
  const RunningSums sums(series);
  const double mean = sums.values[size] / sums.weights[size];
  const int blocks = std::max(2.0, std::round(size / series.block_length));
  const size_t length = std::max<size_t>(1, size / blocks);
  // Redrawing k blocks understates the variance by (k - 1) / k.
  const double correction = std::sqrt(blocks / (blocks - 1.0));
  std::vector<double> deviations;
  std::mt19937 random(seed);
  for (int redraw = 0; redraw < kRedraws; ++redraw) {
    double value = 0;
    double weight = 0;
    for (int block = 0; block < blocks; ++block) {
      const size_t start = static_cast<uint64_t>(random()) * size >> 32;
      value += sums.values[start + length] - sums.values[start];
      weight += sums.weights[start + length] - sums.weights[start];
    }
    deviations.push_back(correction * (value / weight - mean));
  }
  return deviations;
}

// Student's 97.5 % quantile over the normal one; within 3 % from 2 degrees of
// freedom up.
double StudentWidening(double degrees_of_freedom) {
  return 1 + (1.2 + 2.2 / degrees_of_freedom) / degrees_of_freedom;
}

Interval Central95Percent(std::vector<double> deviations, double centre) {
  std::sort(deviations.begin(), deviations.end());
  return {centre + deviations[kRedrawsInEachTail],
          centre + deviations[kRedraws - 1 - kRedrawsInEachTail]};
}

}  // namespace

Series SeriesOf(const StoredRun& run, const Quantity& quantity) {
  const ScoreDetails& details = run.details;
  if (&quantity == &kDrift) return SegmentSeries(run, details.drift_percent());
  if (&quantity == &kRotationDrift) {
    return SegmentSeries(run, details.drift_deg_per_100m());
  }
  if (&quantity == &kRpe) return StepSeries(details.step_error_m());
  if (&quantity == &kRotationRpe) return StepSeries(details.step_error_deg());
  if (&quantity == &kAnees) return StepSeries(details.nees());
  if (&quantity == &kMisfit) return MisfitSeries(details);
  return {};
}

std::optional<Bootstrap> Bootstrap::Of(const std::vector<Series>& sequences) {
  double blocks = 0;
  for (const Series& series : sequences) {
    if (series.values.empty()) return std::nullopt;
    blocks += series.values.size() / series.block_length;
  }
  if (!(blocks >= kFewestBlocks)) return std::nullopt;
  const double scale = StudentWidening(blocks - 1) / sequences.size();
  Bootstrap bootstrap;
  bootstrap.deviations_.assign(kRedraws, 0);
  for (int s = 0; s < sequences.size(); ++s) {
    const std::vector<double> deviations = RedrawDeviations(sequences[s], s);
    for (int i = 0; i < kRedraws; ++i) {
      bootstrap.deviations_[i] += scale * deviations[i];
    }
  }
  return bootstrap;
}

Interval Bootstrap::Around(double mean) const {
  const Interval interval = Central95Percent(deviations_, mean);
  return {std::max(interval.low, 0.0), interval.high};
}

Interval Bootstrap::AroundDifference(const Bootstrap& other,
                                     double difference) const {
  std::vector<double> deviations = deviations_;
  for (int i = 0; i < kRedraws; ++i) deviations[i] -= other.deviations_[i];
  return Central95Percent(std::move(deviations), difference);
}

}  // namespace odobench::reports
