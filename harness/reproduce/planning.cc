#include "harness/reproduce/planning.h"

#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "modules/api/registry.h"
#include "modules/api/status.h"
#include "reports/likeness.h"

namespace odobench::reproduce {
namespace {

// The dataset, the sequence, and the method as the planner names it.
using RunName = std::tuple<std::string, std::string, std::string>;

// Tells apart entries of one name that differ by scene.
std::string LabelOf(const Entry& entry) {
  return absl::StrCat(NameOf(entry), entry.scene_preset);
}

void AddOptionSet(const Entry& entry, Experiment* experiment) {
  OptionSet& set = *experiment->add_option_sets();
  set.set_method(entry.method);
  set.set_label(LabelOf(entry));
  set.mutable_set()->Assign(entry.options.begin(), entry.options.end());
  // Spelled out, as a run has one preset and the entry may name another.
  for (const Preset& preset : (*FindMethod(entry.method))->presets) {
    if (preset.name != entry.scene_preset) continue;
    for (const auto& [option, value] : preset.values) {
      set.add_set(absl::StrCat(option, "=", value));
    }
  }
}

void NameAfter(const Entry& entry, RunResult* result) {
  result->set_method(NameOf(entry));
  if (!entry.swept) return;
  const std::pair<std::string, std::string> swept =
      absl::StrSplit(entry.options.back(), '=');
  (*result->mutable_swept_options())[swept.first] = swept.second;
}

// Plans every entry on every sequence, and keeps the pairs that were asked for.
absl::Status AddRuns(const std::vector<Request>& requests,
                     Experiment experiment, Plan* plan) {
  std::set<std::string> labels;
  std::map<RunName, const Entry*> wanted;
  for (const auto& [sequence, entry] : requests) {
    if (labels.insert(LabelOf(entry)).second) AddOptionSet(entry, &experiment);
    wanted[{sequence->dataset(), sequence->name(),
            absl::StrCat(entry.method, "[", LabelOf(entry), "]")}] = &entry;
  }
  ASSIGN_OR_RETURN(Plan all, PlanRuns(experiment));
  for (PlannedRun& run : all.runs) {
    RunResult& result = *run.spec.mutable_result();
    const auto request =
        wanted.extract({result.dataset(), result.sequence(), result.method()});
    if (request.empty()) continue;
    NameAfter(*request.mapped(), &result);
    run.sequence += plan->sequences.size();
    plan->runs.push_back(std::move(run));
  }
  for (Sequence& sequence : all.sequences) {
    plan->sequences.push_back(std::move(sequence));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Plan> PlanExhibits(const std::vector<Exhibit>& exhibits,
                                  const std::vector<std::string>& paths) {
  std::map<int, std::vector<Request>> by_step;
  for (const Exhibit& exhibit : exhibits) {
    MetricVariant metric;
    metric.set_segment_step_frames(exhibit.segment_step_frames);
    const int step = reports::Normalized(metric).segment_step_frames();
    for (const Request& request : exhibit.requests) {
      by_step[step].push_back(request);
    }
  }
  Plan plan;
  for (const auto& [step, requests] : by_step) {
    Experiment experiment;
    experiment.mutable_paths()->Assign(paths.begin(), paths.end());
    experiment.mutable_metric()->set_segment_step_frames(step);
    RETURN_IF_ERROR(AddRuns(requests, experiment, &plan));
  }
  return plan;
}

}  // namespace odobench::reproduce
