#include "reports/quantity.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "google/protobuf/message.h"
#include "reports/stored_run.h"

namespace odobench::reports {

std::optional<double> Quantity::Of(const RunResult& result) const {
  if (!Succeeded(result)) return std::nullopt;
  const google::protobuf::Message* holder = &result.scores();
  if (Scores::descriptor()->FindFieldByName(name) == nullptr) {
    holder = &result.timings();
  }
  const auto* field = holder->GetDescriptor()->FindFieldByName(name);
  if (!holder->GetReflection()->HasField(*holder, field)) return std::nullopt;
  const double value = holder->GetReflection()->GetDouble(*holder, field);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::string Quantity::Format(double value) const {
  // Radar targets take well under a millisecond.
  return FormatFigure(value, decimals + (this == &kCpuTime && value < 1));
}

std::string Quantity::Heading() const {
  return absl::StrCat(title, " (", unit, ")");
}

double Quantity::Badness(double value) const {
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
