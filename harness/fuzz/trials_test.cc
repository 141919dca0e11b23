#include "harness/fuzz/trials.h"

#include <random>

#include "tools/testing/testing.h"

namespace odobench::fuzz {
namespace {

// A target whose seeds are refused, or whose input is never read, finds
// nothing.
TEST(FuzzTargets, AcceptTheirSeedsAndRefuseSomeDamage) {
  std::mt19937 random(1);
  for (const Target& target : AllTargets()) {
    SCOPED_TRACE(target.name);
    const Trials trials(target, NewScratchFolder());
    int refusals = 0;
    for (const std::string& seed : trials.Seeds()) {
      EXPECT_EQ(trials.Run(seed).ok(), target.sample_is_whole)
          << trials.Run(seed) << "\n"
          << seed.substr(0, 80);
      for (int round = 0; round < 20 && seed.size() > 1; ++round) {
        std::string damaged = seed;
        damaged[1 + random() % (seed.size() - 1)] = static_cast<char>(random());
        if (round % 2 == 0) damaged.resize(1 + random() % seed.size());
        refusals += !trials.Run(damaged).ok();
      }
    }
    EXPECT_EQ(refusals > 0, target.sample_is_whole);
  }
}

}  // namespace
}  // namespace odobench::fuzz
