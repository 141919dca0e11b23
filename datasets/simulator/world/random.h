#ifndef DATASETS_SIMULATOR_WORLD_RANDOM_H_
#define DATASETS_SIMULATOR_WORLD_RANDOM_H_

#include <cmath>
#include <cstdint>
#include <string_view>

namespace odobench::simulator {

// SplitMix64. It costs nothing to seed, so every object and every frame has a
// stream of its own, and unlike <random>'s distributions it draws the same
// numbers with every standard library.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  Random(uint64_t seed, std::string_view purpose, uint64_t index = 0)
      : state_(seed) {
    for (const char letter : purpose) state_ = Bits() + letter;
    state_ = Bits() + index;
    state_ = Bits();
  }

  uint64_t Bits() {
    uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }

  double Uniform(double low = 0, double high = 1) {
    return low + (high - low) * 0x1p-53 * static_cast<int64_t>(Bits() >> 11);
  }

  bool Chance(double probability) { return Uniform() < probability; }
  int Sign() { return Chance(0.5) ? 1 : -1; }
  double Exponential() { return -std::log(1 - Uniform()); }

  // The sum of four uniform draws: near enough to normal, within 3.5 sigma.
  double Normal(double sigma = 1) {
    const uint64_t bits = Bits();
    const int sum = (bits & 0xffff) + (bits >> 16 & 0xffff) +
                    (bits >> 32 & 0xffff) + (bits >> 48);
    return sigma * (sum - 2 * 0xffff) * (1.7320508 / 0x10000);
  }

 private:
  uint64_t state_;
};

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_WORLD_RANDOM_H_
