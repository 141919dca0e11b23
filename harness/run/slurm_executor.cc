// Submits runs as Slurm job arrays, one array at a time.

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <system_error>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "datasets/io/file.h"
#include "harness/process/subprocess.h"
#include "harness/replay/fingerprint.h"
#include "harness/run/executor.h"
#include "harness/run/work_folder.h"
#include "modules/api/status.h"

namespace odobench {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds kPollPeriod(2);
// How long the controller may be out of reach before the harness gives up.
constexpr std::chrono::minutes kLongestOutage(10);
// How long a shared file system may take to show what a node wrote.
constexpr std::chrono::seconds kLongestFileDelay(60);

bool HasEnded(const std::string& state) {
  return absl::StrContains(
      " BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY "
      "PREEMPTED TIMEOUT ",
      " " + state + " ");
}

// MaxArraySize bounds a task's index, and max_array_tasks their number.
absl::StatusOr<int> ArrayLimit() {
  ASSIGN_OR_RETURN(const std::string config,
                   Capture({"scontrol", "show", "config"}));
  int limit = 1001;  // Slurm's default.
  if (const size_t at = config.find("\nMaxArraySize");
      at != std::string::npos) {
    limit = std::atoi(config.c_str() + config.find('=', at) + 1);
  }
  if (const size_t at = config.find("max_array_tasks=");
      at != std::string::npos) {
    limit =
        std::min(limit, std::atoi(config.c_str() + config.find('=', at) + 1));
  }
  if (limit < 1) return InvalidInput("this cluster allows no job arrays");
  return limit;
}

std::vector<std::string> ResourceFlags(const SlurmOptions& options,
                                       const WorkerSettings& worker) {
  std::vector<std::string> flags = {
      absl::StrCat("--cpus-per-task=", worker.threads())};
  if (!options.partition.empty())
    flags.push_back("--partition=" + options.partition);
  if (worker.time_limit_s() > 0) {
    flags.push_back(
        absl::StrFormat("--time=%.0f", std::ceil(worker.time_limit_s() / 60)));
  }
  if (worker.memory_limit_mb() > 0) {
    flags.push_back(
        absl::StrFormat("--mem=%.0fM", std::ceil(worker.memory_limit_mb())));
  }
  flags.insert(flags.end(), options.sbatch_flags.begin(),
               options.sbatch_flags.end());
  return flags;
}

class SlurmExecutor : public Executor {
 public:
  SlurmExecutor(std::filesystem::path work_area, const std::string& job_name,
                int array_limit, int jobs,
                std::vector<std::string> resource_flags)
      : work_area_(std::move(work_area)),
        job_name_(job_name),
        own_jobs_({"--name=" + job_name, absl::StrCat("--user=", getuid())}),
        array_limit_(array_limit),
        jobs_(jobs),
        resource_flags_(std::move(resource_flags)) {}

  ~SlurmExecutor() override {
    if (unfinished_.empty()) return;
    if (const absl::Status cancelled = CancelAll(); !cancelled.ok()) {
      std::cerr << "odobench: " << cancelled.message() << "\n";
    }
  }

  absl::Status CancelAll() const {
    return Capture({"scancel", own_jobs_[0], own_jobs_[1]}).status();
  }

  // Tasks run a copy, which the nodes can see and a rebuild cannot change.
  absl::Status CopyProgram() const {
    std::error_code error;
    std::filesystem::copy_file(kOwnProgram, program(), error);
    return error ? InvalidInput(program().string(), ": ", error.message())
                 : absl::OkStatus();
  }

  int Vacancies() const override {
    return unfinished_.empty() ? array_limit_ : 0;
  }

  absl::Status Start(int first, int count) override {
    const WorkFolder task = {"$folder"};
    const std::filesystem::path script = work_area_ / "task.sh";
    RETURN_IF_ERROR(WriteFile(
        script,
        absl::StrFormat("#!/bin/sh\nfolder=%s/$((SLURM_ARRAY_TASK_ID + %d))\n"
                        "exec %s worker \"$folder\" >>\"%s\" 2>&1\n",
                        ShellQuote(work_area_), first, ShellQuote(program()),
                        task.errors().string())));
    std::vector<std::string> words = {
        "sbatch", "--parsable", "--job-name=" + job_name_, "--output=/dev/null",
        absl::StrCat("--array=0-", count - 1,
                     jobs_ > 0 ? absl::StrCat("%", jobs_) : "")};
    words.insert(words.end(), resource_flags_.begin(), resource_flags_.end());
    words.push_back(script);
    ASSIGN_OR_RETURN(const std::string answer, Capture(words));
    array_id_ = answer.substr(0, answer.find_first_of(";\n"));
    first_ = first;
    for (int task_id = 0; task_id < count; ++task_id)
      unfinished_[task_id] = Clock::now();
    last_poll_ = last_answer_ = Clock::now();
    return absl::OkStatus();
  }

  absl::StatusOr<std::map<int, absl::Status>> Poll() override {
    std::map<int, absl::Status> endings;
    if (Clock::now() - last_poll_ < kPollPeriod) return endings;
    const auto states = TaskStates();
    last_poll_ = Clock::now();
    if (!states.ok() && last_poll_ - last_answer_ > kLongestOutage)
      return states.status();
    if (!states.ok()) return endings;
    last_answer_ = last_poll_;
    for (auto& [task_id, last_seen_alive] : unfinished_) {
      // Slurm forgets a task some time after its end, or at once if it never
      // ran.
      const std::string state =
          states->contains(task_id) ? states->at(task_id) : "";
      if (!state.empty() && !HasEnded(state)) {
        last_seen_alive = last_poll_;
      } else if (state != "COMPLETED" || ResultIsVisible(task_id) ||
                 last_poll_ - last_seen_alive > kLongestFileDelay) {
        endings[first_ + task_id] = absl::AbortedError(absl::StrFormat(
            "ended as Slurm task %s_%d %s", array_id_, task_id, state));
      }
    }
    for (const auto& [number, ending] : endings)
      unfinished_.erase(number - first_);
    return endings;
  }

 private:
  std::filesystem::path program() const { return work_area_ / "odobench"; }

  bool ResultIsVisible(int task_id) const {
    const WorkFolder folder = NumberedWorkFolder(work_area_, first_ + task_id);
    return access((folder.run() / "result.json").c_str(), F_OK) == 0;
  }

  absl::StatusOr<std::map<int, std::string>> TaskStates() const {
    ASSIGN_OR_RETURN(
        const std::string table,
        Capture({"squeue", own_jobs_[0], own_jobs_[1], "--array", "--all",
                 "--states=all", "--noheader", "--format=%F %K %T"}));
    std::map<int, std::string> states;
    std::istringstream rows(table);
    for (std::string array_id, task_id, state;
         rows >> array_id >> task_id >> state;) {
      if (array_id == array_id_) states[std::atoi(task_id.c_str())] = state;
    }
    return states;
  }

  const std::filesystem::path work_area_;
  const std::string job_name_;
  // The flags that select this output folder's jobs, and nobody else's.
  const std::vector<std::string> own_jobs_;
  const int array_limit_;
  const int jobs_;
  const std::vector<std::string> resource_flags_;

  std::string array_id_;
  int first_ = 0;
  // By task, the last time that it was pending or running.
  std::map<int, Clock::time_point> unfinished_;
  Clock::time_point last_poll_;
  Clock::time_point last_answer_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Executor>> MakeSlurmExecutor(
    const std::filesystem::path& output_folder,
    const std::filesystem::path& work_area, const SlurmOptions& options,
    const WorkerSettings& worker) {
  ASSIGN_OR_RETURN(const int array_limit,
                   Annotate(ArrayLimit(), "Slurm is not usable"));
  Fingerprint folder;
  folder.AddText(output_folder);
  auto executor = std::make_unique<SlurmExecutor>(
      work_area, "odobench-" + folder.Text(), array_limit, options.jobs,
      ResourceFlags(options, worker));
  RETURN_IF_ERROR(executor->CancelAll());
  RETURN_IF_ERROR(executor->CopyProgram());
  return executor;
}

}  // namespace odobench
