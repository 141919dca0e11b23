#include "reports/ranking/quantity.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "google/protobuf/message.h"
#include "reports/store/stored_run.h"

namespace odobench::reports {

namespace {

std::optional<double> FieldOf(const google::protobuf::Message& holder,
                              absl::string_view name) {
  const auto* field =
      holder.GetDescriptor()->FindFieldByName(absl::StrCat(name));
  if (field == nullptr || !holder.GetReflection()->HasField(holder, field))
    return std::nullopt;
  const double value = holder.GetReflection()->GetDouble(holder, field);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::optional<double> TrackedPercent(const RunResult& result) {
  const auto& counts = result.frames_by_status();
  if (counts.empty() || result.frames() <= 0) return std::nullopt;
  return counts.contains("tracked")
             ? 100.0 * counts.at("tracked") / result.frames()
             : 0;
}

}  // namespace

std::optional<double> Quantity::Of(const RunResult& result) const {
  if (this == &kTracked) return TrackedPercent(result);
  if (!Succeeded(result)) return std::nullopt;
  absl::string_view field = name;
  if (absl::ConsumePrefix(&field, "uncalibrated_"))
    return FieldOf(result.uncalibrated_scores(), field);
  if (absl::ConsumePrefix(&field, "revised_"))
    return FieldOf(result.revision().scores(), field);
  if (this == &kOnlineAte || this == &kLoopPrecision || this == &kLoopRecall)
    return FieldOf(result.revision(), field);
  if (this == &kMisfit || this == &kRevisitGap)
    return FieldOf(result.proxy(), field);
  const std::optional<double> score = Of(result.scores());
  return score ? score : FieldOf(result.timings(), name);
}

std::optional<double> Quantity::Of(const Scores& scores) const {
  return FieldOf(scores, name);
}

std::string Quantity::Format(double value) const {
  // Radar targets take well under a millisecond.
  return FormatFigure(value, decimals + (this == &kCpuTime && value < 1));
}

std::string Quantity::Heading() const {
  return absl::StrCat(title, " (", unit, ")");
}

double Quantity::Badness(double value) const {
  if (this == &kTracked || this == &kLoopPrecision || this == &kLoopRecall)
    return 100 - value;
  // Twice too confident is as wrong as twice too cautious.
  return this == &kAnees ? std::abs(std::log(std::max(value, 1e-300))) : value;
}

const Quantity* FindQuantity(absl::string_view name) {
  for (const Quantity* quantity : kAllQuantities) {
    if (name == quantity->name) return quantity;
  }
  return nullptr;
}

std::string FormatFigure(double value, int decimals) {
  if (std::abs(value) >= 1e6) return absl::StrFormat("%.1e", value);
  if (std::abs(value) >= 100) decimals = std::min(decimals, 1);
  return absl::StrFormat("%.*f", decimals, value);
}

double RoundDown125(double value) {
  const double power = std::pow(10, std::floor(std::log10(value)));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
}

}  // namespace odobench::reports
