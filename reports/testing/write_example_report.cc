// Writes a report of made-up runs for the browser to open.
//
//   write_example_report OUT                      a little of everything
//   write_example_report OUT SEQUENCES METHODS    runs of 9,000 poses

#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "reports/report.h"
#include "reports/testing/example_runs.h"

namespace odobench::reports {
namespace {

StoredRun HostileRun() {
  const std::string name = kHostileName;
  StoredRun run = ExampleRun({.method = name, .sequence = name});
  run.result.set_dataset(name);
  run.result.set_sensor(name);
  run.result.set_degradation(name);
  run.result.add_warnings(name);
  run.result.add_diagnoses()->set_explanation(name);
  run.result.mutable_provenance()->set_command(name);
  (*run.result.mutable_swept_options())[name] = name;
  (*run.result.mutable_timings()->mutable_stage_cpu_ms_per_frame())[name] = 1;
  return run;
}

std::vector<StoredRun> ALittleOfEverything() {
  std::vector<StoredRun> runs = ExampleGrid(2, 3, 2000);
  runs.push_back(ExampleRun({"fragile", "drive-0", 0.5}));
  runs.push_back(FailedRun("fragile", "drive-1"));
  runs.push_back(ExampleRun({"r3o", "KAIST02", 1.6}));
  runs.back().result.set_dataset("mulran");
  for (const int count : {10, 20, 40}) {
    runs.push_back(ExampleRun(
        {absl::StrCat("swept[count=", count, "]"), "loop", 1 + 20.0 / count}));
    runs.back().result.set_simulated(true);
    (*runs.back().result.mutable_swept_options())["count"] =
        absl::StrCat(count);
  }
  runs.push_back(HostileRun());
  return runs;
}

}  // namespace
}  // namespace odobench::reports

int main(int argc, char** argv) {
  int sequences = 0;
  int methods = 0;
  const bool is_grid = argc == 4 && absl::SimpleAtoi(argv[2], &sequences) &&
                       absl::SimpleAtoi(argv[3], &methods);
  if (argc != 2 && !is_grid) {
    std::cerr << "usage: write_example_report OUT [SEQUENCES METHODS]\n";
    return 2;
  }
  const absl::Status status = odobench::WriteReports(
      is_grid ? odobench::reports::ExampleGrid(sequences, methods, 9000)
              : odobench::reports::ALittleOfEverything(),
      argv[1]);
  if (!status.ok()) std::cerr << status.message() << "\n";
  return status.ok() ? 0 : 1;
}
