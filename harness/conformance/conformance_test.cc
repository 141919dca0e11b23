#include "harness/conformance/conformance.h"

#include <set>

#include "tools/testing/testing.h"

namespace odobench {
namespace {

using ::testing::IsSupersetOf;

TEST(ConformanceTest, EveryRegisteredMethodPasses) {
  std::set<std::string> checked;
  for (const ConformanceOutcome& outcome :
       CheckConformance(RegisteredMethods())) {
    EXPECT_OK(outcome.status) << outcome.method << ": " << outcome.check;
    checked.insert(outcome.method);
  }
  EXPECT_THAT(checked,
              IsSupersetOf({"orora", "r3o", "gmm", "loam", "example"}));
}

TEST(ConformanceTest, MethodThatIgnoresItsMountingFails) {
  Method careless = **FindMethod("gmm");
  careless.create = [create = careless.create](Rig rig, const auto& options,
                                               const RunContext& context) {
    rig.mutable_sensors(0)->clear_body_from_sensor();
    return create(rig, options, context);
  };
  std::set<std::string> failed;
  for (const ConformanceOutcome& outcome : CheckConformance({&careless})) {
    if (!outcome.status.ok()) failed.insert(outcome.check);
  }
  EXPECT_THAT(failed, IsSupersetOf({"reverse", "gap in time"}));
}

}  // namespace
}  // namespace odobench
