#include "modules/r3o/robust_statistics.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace odobench::r3o {
namespace {

double Median(std::vector<double> values) {
  const auto upper = values.begin() + values.size() / 2;
  std::nth_element(values.begin(), upper, values.end());
  if (values.size() % 2 == 1) return *upper;
  return (*upper + *std::max_element(values.begin(), upper)) / 2;
}

// Eq. 6. The floor lets values that agree exactly be divided by it.
double MedianAbsoluteDeviation(std::vector<double> values, double median) {
  for (double& value : values) value = std::abs(value - median);
  return std::max(Median(std::move(values)), 1e-12);
}

}  // namespace

std::vector<double> RejectOutliers(std::vector<double> values,
                                   double threshold) {
  const double median = Median(values);
  const double sigma = 1.4826 * MedianAbsoluteDeviation(values, median);
  std::erase_if(values, [&](double value) {
    return std::abs(value - median) > threshold * sigma;
  });
  return values;
}

double BiweightLocation(const std::vector<double>& values) {
  const double median = Median(values);
  const double reach = 6 * MedianAbsoluteDeviation(values, median);
  double weighted_sum = 0;
  double total_weight = 0;
  for (const double value : values) {
    const double u = (value - median) / reach;
    if (std::abs(u) >= 1) continue;
    const double weight = std::pow(1 - u * u, 2);
    weighted_sum += (value - median) * weight;
    total_weight += weight;
  }
  return median + weighted_sum / total_weight;
}

double BiweightScale(const std::vector<double>& values) {
  const double median = Median(values);
  const double reach = 9 * MedianAbsoluteDeviation(values, median);
  double numerator = 0;
  double denominator = 0;
  for (const double value : values) {
    const double u = (value - median) / reach;
    if (std::abs(u) >= 1) continue;
    numerator += std::pow((value - median) * (1 - u * u) * (1 - u * u), 2);
    denominator += (1 - u * u) * (1 - 5 * u * u);
  }
  return std::sqrt(values.size() * numerator) / std::abs(denominator);
}

}  // namespace odobench::r3o
