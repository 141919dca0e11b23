// The figures that leaderboards show of a run, each described once.

#ifndef REPORTS_RANKING_QUANTITY_H_
#define REPORTS_RANKING_QUANTITY_H_

#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "reports/result.pb.h"

namespace odobench::reports {

struct Quantity {
  // Absent for a score that does not exist. A failed run has only kTracked.
  std::optional<double> Of(const RunResult& result) const;
  // For a field of Scores.
  std::optional<double> Of(const Scores& scores) const;
  std::string Format(double value) const;
  // The title, then the unit in brackets.
  std::string Heading() const;
  // Lower is better.
  double Badness(double value) const;

  // The column of leaderboard.csv, and mostly the field of Scores or Timings.
  const char* name;
  const char* title;
  const char* unit;
  int decimals;
};

inline constexpr Quantity kDrift = {"drift_percent", "Drift", "%", 2};
inline constexpr Quantity kRotationDrift = {"drift_deg_per_100m",
                                            "Rotation drift", "°/100 m", 2};
inline constexpr Quantity kAte = {"ate_m", "ATE", "m", 3};
inline constexpr Quantity kRpe = {"rpe_m", "One-frame error", "m", 4};
inline constexpr Quantity kRotationRpe = {"rpe_deg", "One-frame rotation error",
                                          "°", 3};
inline constexpr Quantity kForwardRmse = {"rpe_forward_rmse_m",
                                          "One-frame RMSE", "m forward", 4};
inline constexpr Quantity kRotationRmse = {"rpe_rmse_deg",
                                           "One-frame rotation RMSE", "°", 3};
inline constexpr Quantity kAnees = {"anees", "ANEES", "ideal 1", 2};
inline constexpr Quantity kCpuTime = {"cpu_ms_per_frame", "CPU", "ms/frame", 1};
inline constexpr Quantity kPeakMemory = {"peak_mb", "Memory", "MB", 0};
inline constexpr Quantity kTracked = {"tracked_percent", "Tracked", "%", 0};
inline constexpr Quantity kUncalibratedDrift = {"uncalibrated_drift_percent",
                                                "Uncalibrated", "drift, %", 2};
inline constexpr Quantity kUncalibratedRpe = {"uncalibrated_rpe_m",
                                              "Uncalibrated", "m a frame", 4};
inline constexpr Quantity kUncalibratedAte = {"uncalibrated_ate_m",
                                              "Uncalibrated", "ATE, m", 3};

inline constexpr Quantity kRevisedAte = {"revised_ate_m", "Revised", "ATE, m",
                                         3};
inline constexpr Quantity kRevisedDrift = {"revised_drift_percent", "Revised",
                                           "drift, %", 2};

inline constexpr Quantity kOnlineAte = {"online_ate_m", "Online ATE", "m", 3};
inline constexpr Quantity kLoopPrecision = {"loop_precision_percent",
                                            "Precision", "%", 0};
inline constexpr Quantity kLoopRecall = {"loop_recall_percent", "Recall", "%",
                                         0};
inline constexpr Quantity kMisfit = {"proxy_misfit_percent", "Misfit",
                                     "proxy, %", 1};
inline constexpr Quantity kRevisitGap = {"proxy_gap_m", "Revisit gap",
                                         "proxy, m", 2};

inline constexpr Quantity kFittedScale = {"fitted_scale", "Fitted scale", "",
                                          4};

inline constexpr const Quantity* kAllQuantities[] = {
    &kDrift,           &kRotationDrift,   &kAte,        &kRpe,
    &kRotationRpe,     &kAnees,           &kCpuTime,    &kPeakMemory,
    &kForwardRmse,     &kRotationRmse,    &kTracked,    &kUncalibratedDrift,
    &kUncalibratedRpe, &kUncalibratedAte, &kRevisedAte, &kRevisedDrift,
    &kOnlineAte,       &kLoopPrecision,   &kLoopRecall, &kMisfit,
    &kRevisitGap};

// Null for an unknown name.
const Quantity* FindQuantity(absl::string_view name);

// With `decimals` places, unless the value is so large that they say nothing.
std::string FormatFigure(double value, int decimals);

// The largest of 1, 2 or 5 times a power of ten that is at most `value`.
double RoundDown125(double value);

}  // namespace odobench::reports

#endif  // REPORTS_RANKING_QUANTITY_H_
