#include "harness/experiment/plan.h"

#include <fnmatch.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "datasets/api/dataset.h"
#include "datasets/api/search.h"
#include "datasets/corrections/corrections.h"
#include "harness/calibration/reference.h"
#include "harness/cli/optional_parts.h"
#include "harness/experiment/method_catalog.h"
#include "harness/experiment/run_command_line.h"
#include "harness/metrics/score.h"
#include "harness/replay/primary_kinds.h"
#include "harness/replay/replay.h"
#include "modules/api/protobuf_versions.h"
#include "modules/api/spelling.h"
#include "modules/api/status.h"
#include "reports/store/run_id.h"

namespace odobench {
namespace {

bool Lists(const google::protobuf::RepeatedPtrField<std::string>& names,
           const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

bool Takes(const ConfiguredMethod& configured, const Sequence& sequence) {
  return configured.sequences.empty() ||
         std::ranges::any_of(
             configured.sequences, [&](const std::string& glob) {
               return fnmatch(glob.c_str(), sequence.name().c_str(), 0) == 0;
             });
}

absl::Status FindInputs(const Experiment& experiment,
                        const MethodCatalog& catalog, Plan& plan) {
  for (const std::string& name : experiment.datasets()) {
    RETURN_IF_ERROR(LoadIfOptional(name));
    RETURN_IF_ERROR(FindDataset(name).status());
  }
  ASSIGN_OR_RETURN(
      SearchResult found,
      FindSequences({experiment.paths().begin(), experiment.paths().end()},
                    {.sequence_patterns = {experiment.sequences().begin(),
                                           experiment.sequences().end()},
                     .settings = catalog.dataset_settings()}));
  if (found.sequences.empty() && !found.unmatched_names.empty()) {
    plan.unused.emplace_back(
        UnknownName("sequence", experiment.sequences(0), found.unmatched_names)
            .message());
  }
  plan.sequences = std::move(found.sequences);
  for (Sequence& sequence : plan.sequences) ApplyCorrections(sequence);
  plan.failures = std::move(found.failures);
  std::erase_if(plan.sequences, [&](const Sequence& sequence) {
    return !experiment.datasets().empty() &&
           !Lists(experiment.datasets(), sequence.dataset());
  });
  return absl::OkStatus();
}

// The parts of a spec that follow from the frame range and the degradation.
absl::StatusOr<std::vector<RunSpec>> Conditions(const Experiment& experiment) {
  std::vector ranges(experiment.frames().begin(), experiment.frames().end());
  std::vector degradations(experiment.degradations().begin(),
                           experiment.degradations().end());
  if (ranges.empty()) ranges.emplace_back(":");
  if (degradations.empty()) degradations.emplace_back();
  std::vector<RunSpec> conditions;
  for (const std::string& text : ranges) {
    ASSIGN_OR_RETURN(const FrameRange range, ParseFrameRange(text));
    for (Degradation degradation : degradations) {
      RETURN_IF_ERROR(Annotate(ValidateOptions(degradation), "degradation"));
      RunSpec& spec = conditions.emplace_back();
      spec.set_first_frame(range.first);
      spec.set_end_frame(range.end);
      spec.set_map(experiment.map());
      spec.mutable_result()->set_with_loops(experiment.loops());
      if (ranges.size() > 1)
        spec.mutable_result()->set_sequence("[" + text + "]");
      spec.mutable_result()->set_degradation(degradation.has_label()
                                                 ? degradation.label()
                                                 : OneLineText(degradation));
      *spec.mutable_degradation() = std::move(degradation);
    }
  }
  return conditions;
}

void DescribeMethod(const ConfiguredMethod& configured, const Sensor& sensor,
                    RunSpec& spec) {
  spec.mutable_method_options()->insert(configured.options.begin(),
                                        configured.options.end());
  spec.set_external_command(configured.external_command);
  *spec.mutable_external_description() = configured.external_description;
  RunResult& result = *spec.mutable_result();
  result.set_method(configured.name);
  result.set_base_method(configured.method.name);
  result.set_method_version(configured.method.version);
  result.mutable_swept_options()->insert(configured.swept_options.begin(),
                                         configured.swept_options.end());
  if (configured.options.contains("preset"))
    result.set_preset(configured.options.at("preset"));
  const auto options =
      ResolveOptions(configured.method, &sensor, configured.options);
  if (options.ok()) {
    const OptionValues values = ListOptions(**options);
    result.mutable_options()->insert(values.begin(), values.end());
  }
  absl::Status failure = configured.external_failure;
  failure.Update(options.status());
  result.set_status(absl::StrCat(failure.message()));
}

void DescribeInput(const Sequence& sequence, const Stream& stream,
                   PlannedRun& run) {
  run.scans = std::max(0, std::min(run.spec.end_frame(), stream.frames_size()) -
                              run.spec.first_frame());
  run.obstacle =
      CheckHasScans(stream, {run.spec.first_frame(), run.spec.end_frame()});
  RunResult& result = *run.spec.mutable_result();
  result.set_dataset(sequence.dataset());
  result.set_sequence(sequence.name() + result.sequence());
  result.set_sensor(stream.sensor().name());
  result.set_sensor_kind(stream.sensor().kind());
  result.set_simulated(sequence.simulated());
  result.set_partial(sequence.partial() || run.scans < stream.frames_size());
  result.set_first_frame(run.spec.first_frame());
  result.set_skipped_frames(stream.skipped_frames());
  *result.mutable_dataset_settings() = sequence.settings();
  result.mutable_warnings()->MergeFrom(sequence.warnings());
  result.mutable_warnings()->MergeFrom(stream.warnings());
  if (const auto dataset = FindDataset(sequence.dataset()); dataset.ok())
    result.set_dataset_version((*dataset)->version);
  const Truth& truth = TruthOf(sequence, stream);
  result.set_truth_source(truth.source());
  if (truth.poses().empty()) result.mutable_metric()->clear_calibrated();
  result.mutable_provenance()->set_input_folder(sequence.folder());
  if (IsScoredInPlane(stream.sensor().kind(), truth)) {
    result.mutable_metric()->set_planar(true);
  }
}

// The sensors that `configured` would read on `stream`; none if it does not
// fit.
std::vector<std::string> SensorsRead(const ConfiguredMethod& configured,
                                     const Sequence& sequence,
                                     const Stream& stream) {
  if (!Takes(configured, sequence) || !TraitsOf(stream.sensor().kind()).scans)
    return {};
  // Nobody knows what a broken program fits, so it fails on everything.
  if (!configured.external_failure.ok()) return {stream.sensor().name()};
  std::vector<std::string> names;
  const auto streams =
      SelectStreams(sequence, stream.sensor().name(), configured.method);
  for (const Stream* read : streams.value_or(std::vector<const Stream*>())) {
    names.push_back(read->sensor().name());
  }
  return names;
}

// A method that reads every sensor of its kind would repeat itself on each.
bool RepeatsItself(const ConfiguredMethod& configured, const Sequence& sequence,
                   const Stream& stream) {
  if (std::ranges::none_of(
          InputsOf(configured.method), [&](const SensorInput& input) {
            return input.all && input.kind == stream.sensor().kind();
          })) {
    return false;
  }
  return &stream !=
         &*std::ranges::find_if(sequence.streams(), [&](const Stream& other) {
           return &other == &stream ||
                  (other.is_default() && other.error().empty() &&
                   other.sensor().kind() == stream.sensor().kind());
         });
}

// Whether a planar method takes a 4D radar's scans.
bool IsFlattened(const Plan& plan, const PlannedRun& run) {
  const RunResult& result = run.spec.result();
  return FindStream(plan.sequences[run.sequence], result.sensor())
             ->sensor()
             .kind() != result.sensor_kind();
}

Sequence SequenceAsTaken(const Plan& plan, const PlannedRun& run) {
  const Sequence& sequence = plan.sequences[run.sequence];
  return IsFlattened(plan, run) ? WithPlanarRadars(sequence) : sequence;
}

// One reference serves all runs on the same scans. It keeps its options and
// undamaged input, whatever the experiment sets.
absl::Status AddReferences(Plan& plan) {
  std::map<std::tuple<int, std::string, Sensor::Kind, int, int>, int> places;
  for (PlannedRun& run : plan.runs) {
    const RunResult& result = run.spec.result();
    if (!result.metric().calibrated() || !run.obstacle.ok()) continue;
    const auto [place, is_new] =
        places.try_emplace({run.sequence, result.sensor(), result.sensor_kind(),
                            run.spec.first_frame(), run.spec.end_frame()},
                           plan.references.size());
    run.reference = place->second;
    if (!is_new) continue;
    PlannedRun& reference = plan.references.emplace_back(
        PlannedRun{.sequence = run.sequence, .sensors = {result.sensor()}});
    reference.spec.set_first_frame(run.spec.first_frame());
    reference.spec.set_end_frame(run.spec.end_frame());
    *reference.spec.mutable_result()->mutable_metric() = result.metric();
    const ReferenceMethod chosen = ReferenceFor(result.sensor_kind());
    ASSIGN_OR_RETURN(const Method* method, FindMethod(chosen.name));
    const Sequence sequence = SequenceAsTaken(plan, run);
    const Stream& stream = *FindStream(sequence, result.sensor());
    for (const std::string& name :
         SensorsRead({.method = *method}, sequence, stream)) {
      if (FindStream(sequence, name)->sensor().kind() == Sensor::IMU)
        reference.sensors.push_back(name);
    }
    DescribeMethod(
        {.name = chosen.name, .method = *method, .options = chosen.options},
        stream.sensor(), reference.spec);
    DescribeInput(sequence, stream, reference);
    reference.spec.mutable_result()->set_sequence(result.sequence());
  }
  return absl::OkStatus();
}

void AddRuns(const Experiment& experiment, const ConfiguredMethod& configured,
             const std::vector<RunSpec>& conditions, int index,
             const Sequence& sequence, const Stream& stream, Plan& plan) {
  const auto sensors = SensorsRead(configured, sequence, stream);
  if (sensors.empty() && configured.named &&
      stream.sensor().kind() == Sensor::RADAR_4D) {
    const Sequence flat = WithPlanarRadars(sequence);
    AddRuns(experiment, configured, conditions, index, flat,
            *FindStream(flat, stream.sensor().name()), plan);
  }
  if (sensors.empty() || (experiment.sensors().empty() &&
                          RepeatsItself(configured, sequence, stream))) {
    return;
  }
  for (const RunSpec& condition : conditions) {
    PlannedRun run = {condition, index, sensors};
    RunResult& result = *run.spec.mutable_result();
    *result.mutable_metric() = WithDefaults(experiment.metric());
    DescribeMethod(configured, stream.sensor(), run.spec);
    DescribeInput(sequence, stream, run);
    if (IsFlattened(plan, run))
      result.add_warnings("the 4D radar is flattened for this planar method");
    result.mutable_provenance()->set_command(
        RunCommandLineFor(run.spec, sequence, experiment));
    plan.runs.push_back(std::move(run));
  }
}

// Two runs of one name would share a folder and a leaderboard cell.
absl::Status CheckDistinct(const Plan& plan) {
  std::set<std::string> titles;
  for (const PlannedRun& run : plan.runs) {
    const std::string title = RunTitle(run.spec.result());
    if (!titles.insert(title).second) {
      return InvalidInput("two runs would both be '", title,
                          "'; remove one or give it another label");
    }
  }
  return absl::OkStatus();
}

void NoteUnused(const Experiment& experiment,
                const std::vector<ConfiguredMethod>& all_configured,
                Plan& plan) {
  std::set<std::string> methods;
  std::set<std::string> sensors;
  for (const PlannedRun& run : plan.runs)
    methods.insert(run.spec.result().method());
  for (const Sequence& sequence : plan.sequences) {
    for (const Stream& stream : sequence.streams())
      sensors.insert(stream.sensor().name());
  }
  for (const std::string& name : experiment.sensors()) {
    if (sensors.contains(name)) continue;
    plan.unused.emplace_back(
        UnknownName("sensor", name, {sensors.begin(), sensors.end()})
            .message());
  }
  if (experiment.metric().calibrated() && plan.references.empty())
    plan.unused.emplace_back(
        "--calibrate has no effect, as no run has a truth");
  std::set<std::string> owners;
  for (const PlannedRun& run : plan.runs)
    owners.insert(
        {run.spec.result().base_method(), run.spec.result().dataset()});
  for (const std::string& text : experiment.set()) {
    const std::string owner = text.substr(0, text.find('.'));
    if (owners.insert(owner).second && !plan.runs.empty())
      plan.unused.push_back(
          absl::StrCat("'", text, "' has no effect, as no run uses ", owner));
  }
  for (const ConfiguredMethod& configured : all_configured) {
    if (!configured.named || methods.contains(configured.name) ||
        plan.sequences.empty())
      continue;
    plan.unused.push_back(configured.name + " fits none of the chosen sensors");
  }
}

}  // namespace

absl::StatusOr<Plan> PlanRuns(const Experiment& experiment) {
  MethodCatalog catalog;
  for (const std::string& text : experiment.external()) {
    RETURN_IF_ERROR(catalog.AddExternal(text));
  }
  for (const std::string& text : experiment.set())
    RETURN_IF_ERROR(catalog.AddSetting(text));
  RETURN_IF_ERROR(ValidateMetricVariant(experiment.metric()));
  ASSIGN_OR_RETURN(const std::vector<RunSpec> conditions,
                   Conditions(experiment));
  ASSIGN_OR_RETURN(const std::vector<ConfiguredMethod> all_configured,
                   catalog.ConfiguredMethods(experiment));
  Plan plan;
  RETURN_IF_ERROR(FindInputs(experiment, catalog, plan));

  for (int index = 0; index < plan.sequences.size(); ++index) {
    const Sequence& sequence = plan.sequences[index];
    for (const Stream& stream : sequence.streams()) {
      if (experiment.sensors().empty()
              ? !stream.is_default()
              : !Lists(experiment.sensors(), stream.sensor().name())) {
        continue;
      }
      const size_t planned = plan.runs.size();
      for (const ConfiguredMethod& configured : all_configured) {
        AddRuns(experiment, configured, conditions, index, sequence, stream,
                plan);
      }
      if (stream.sensor().kind() == Sensor::RADAR_4D &&
          plan.runs.size() == planned && experiment.methods().empty() &&
          std::ranges::none_of(sequence.streams(), [](const Stream& other) {
            return other.sensor().kind() == Sensor::IMU;
          })) {
        plan.unused.push_back(absl::StrCat(
            "the 4D radar '", stream.sensor().name(), "' of ", sequence.name(),
            " has no IMU beside it; planar methods take it when named, as in "
            "--methods=multi-radar"));
      }
    }
  }
  RETURN_IF_ERROR(CheckDistinct(plan));
  RETURN_IF_ERROR(AddReferences(plan));
  NoteUnused(experiment, all_configured, plan);
  return plan;
}

RunSpec CompleteSpec(const Plan& plan, const PlannedRun& run) {
  RunSpec spec = run.spec;
  *spec.mutable_sequence() = SequenceAsTaken(plan, run);
  auto& streams = *spec.mutable_sequence()->mutable_streams();
  for (int i = streams.size() - 1; i >= 0; --i) {
    if (std::ranges::count(run.sensors, streams[i].sensor().name()) == 0) {
      streams.DeleteSubrange(i, 1);
    } else if (streams[i].sensor().name() == spec.result().sensor() &&
               streams[i].has_truth()) {
      spec.mutable_sequence()->mutable_truth()->Swap(
          streams[i].mutable_truth());
      streams[i].clear_truth();
    }
  }
  return spec;
}

std::string RunTitle(const RunResult& result) {
  return RunId::Of(result).Title();
}

}  // namespace odobench
