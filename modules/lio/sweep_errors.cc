#include "modules/lio/sweep_errors.h"

#include <algorithm>
#include <cmath>

#include "modules/common/statistics.h"

namespace odobench::lio {
namespace {

constexpr double kLearningRate = 0.2;
constexpr int kLastingFits = 30;
// A knock must not pass for a lasting fault.
constexpr double kMaxLastingDiscord = 1.5;

// Range noise alone gives 0.1 to 0.25.
constexpr double kCalibratedDiscord = 0.25;
constexpr double kMiscalibratedDiscord = 0.42;

// Successive sweeps share the map's errors, which cancel in a step.
constexpr double kStepVarianceShare = 0.55;

double SharedErrors(double discord) {
  constexpr double kSharedPerDiscord2 = 35;
  constexpr double kLeastShared = 0.5;
  constexpr double kMostShared = 16;
  return std::clamp(kSharedPerDiscord2 * Square(discord), kLeastShared,
                    kMostShared);
}

}  // namespace

void SweepErrors::Learn(const Registration& fit, bool has_guessed_rates) {
  recent_discord_ = std::lerp(recent_discord_, fit.discord, kLearningRate);
  if (has_guessed_rates) return;
  num_fits_ = std::min(num_fits_ + 1, kLastingFits);
  lasting_discord_ =
      std::lerp(lasting_discord_, std::min(fit.discord, kMaxLastingDiscord),
                1.0 / num_fits_);
}

double SweepErrors::shared() const { return SharedErrors(recent_discord_); }

double SweepErrors::VarianceShare(const Registration& fit,
                                  bool has_guessed_rates) const {
  if (!fit.IsMeasured() || fit.degenerate_directions > 0) return 1;
  if (!has_guessed_rates) return kStepVarianceShare;
  // A guessed rate bends the sweep, which shows in this very fit's discord.
  return kStepVarianceShare *
         std::max(0.5, SharedErrors(fit.discord) / shared());
}

double SweepErrors::miscalibration() const {
  return std::clamp((lasting_discord_ - kCalibratedDiscord) /
                        (kMiscalibratedDiscord - kCalibratedDiscord),
                    0.0, 1.0);
}

}  // namespace odobench::lio
