// Uses the harness from a program that is not `odobench`, with a method and a
// dataset that are added while it runs.

#include <cmath>

#include "datasets/api/dataset.h"
#include "datasets/io/file.h"
#include "harness/run/batch.h"
#include "harness/run/single_run.h"
#include "modules/api/registry.h"
#include "modules/common/geometry.h"
#include "reports/leaderboard/leaderboard_csv.h"
#include "reports/report.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

constexpr int kScans = 21;

Estimate Ahead(int scan, double step_m) {
  Estimate estimate;
  estimate.set_stamp_ns(SecondsToNs(0.1 * scan));
  estimate.mutable_world_from_body()->set_x_m(scan * step_m);
  return estimate;
}

Truth StraightTruth(double step_m) {
  Truth truth;
  for (int scan = 0; scan < kScans; ++scan) {
    TruePose& pose = *truth.add_poses();
    pose.set_stamp_ns(Ahead(scan, step_m).stamp_ns());
    *pose.mutable_world_from_body() = Ahead(scan, step_m).world_from_body();
  }
  return truth;
}

// The ATE of a straight drive whose every step is off by `step_error_m`.
double AteM(double step_error_m) {
  return step_error_m * std::sqrt((kScans * kScans - 1) / 12.0);
}

class EmptyFrames : public FrameReader {
 public:
  explicit EmptyFrames(Sensor sensor) : sensor_(std::move(sensor)) {}

  absl::StatusOr<Frame> Read(const FrameLocation& location) override {
    Frame frame;
    frame.set_sensor(sensor_.name());
    frame.set_stamp_ns(location.stamp_ns());
    frame.mutable_point_cloud();
    return frame;
  }

 private:
  Sensor sensor_;
};

// Two lidars. The body moves 1 m a scan, but 2 m by the second's own truth.
Dataset TwoLidars(const std::string& version) {
  return {.name = "invented",
          .default_settings = &Degradation::default_instance(),
          .find =
              [](const std::filesystem::path& folder, const auto&...) {
                Sequence sequence;
                sequence.set_name("line");
                sequence.set_folder(folder);
                *sequence.mutable_truth() = StraightTruth(1);
                for (const char* name : {"front", "rear"}) {
                  Stream& stream = *sequence.add_streams();
                  stream.set_is_default(true);
                  stream.mutable_sensor()->set_name(name);
                  stream.mutable_sensor()->set_kind(Sensor::LIDAR);
                  stream.mutable_sensor()->set_rate_hz(10);
                  stream.mutable_sensor()->mutable_lidar()->set_num_beams(1);
                  for (const TruePose& pose : sequence.truth().poses())
                    stream.add_frames()->set_stamp_ns(pose.stamp_ns());
                }
                *sequence.mutable_streams(1)->mutable_truth() =
                    StraightTruth(2);
                return std::vector{sequence};
              },
          .open =
              [](const Sequence&, const Stream& stream, const auto&) {
                return std::make_unique<EmptyFrames>(stream.sensor());
              },
          .version = version};
}

// Steps 1.1 m, and 1.01 m in hindsight.
class Overshooting : public Odometry {
 public:
  explicit Overshooting(const Rig& rig) : primary_(rig.sensors(0).name()) {}

  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame frame) override {
    if (frame.sensor() != primary_) return std::vector<Estimate>();
    Estimate estimate = Ahead(scans_, 1.1);
    (*estimate.mutable_diagnostics())["scan"] = scans_++;
    return std::vector{estimate};
  }

  absl::StatusOr<Revision> Revise() override {
    Revision revision;
    for (int scan = 0; scan < scans_; ++scan)
      *revision.add_trajectory() = Ahead(scan, 1.01);
    revision.add_loops()->set_later_stamp_ns(Ahead(3, 0).stamp_ns());
    revision.mutable_map()->mutable_xyz_m()->Resize(6, 1);
    return revision;
  }

 private:
  std::string primary_;
  int scans_ = 0;
};

class LibraryTest : public ::testing::Test {
 protected:
  LibraryTest() {
    experiment_.add_paths(NewScratchFolder());
    Register("1", "1");
  }

  void Register(const std::string& method_version,
                const std::string& dataset_version) {
    RemoveMethod("mine").IgnoreError();
    RemoveDataset("invented").IgnoreError();
    EXPECT_OK(AddDataset(TwoLidars(dataset_version)));
    EXPECT_OK(AddMethod({.name = "mine",
                         .default_options = &Degradation::default_instance(),
                         .create =
                             [this](const Rig& rig, const auto&...) {
                               ++starts_;
                               return std::make_unique<Overshooting>(rig);
                             },
                         .inputs = {{Sensor::LIDAR}, {Sensor::LIDAR}},
                         .version = method_version}));
  }

  absl::StatusOr<std::vector<StoredRun>> RunAll() {
    ASSIGN_OR_RETURN(const Plan plan, PlanRuns(experiment_));
    return RunBatch(plan, options_);
  }

  Experiment experiment_;
  BatchOptions options_ = {.out = NewScratchFolder()};
  int starts_ = 0;
};

TEST_F(LibraryTest, OneCallScoresBothTrajectoriesAgainstTheSensorsOwnTruth) {
  ASSERT_OK_AND_ASSIGN(const Plan plan, PlanRuns(experiment_));
  ASSERT_EQ(plan.runs.size(), 2);
  ASSERT_OK_AND_ASSIGN(const FinishedRun front,
                       CarryOutRun(CompleteSpec(plan, plan.runs[0])));
  EXPECT_EQ(front.stored.result.status(), "ok");
  EXPECT_EQ(front.estimates.size(), kScans);
  EXPECT_NEAR(front.stored.result.scores().ate_m(), AteM(0.1), 1e-9);
  EXPECT_NEAR(front.stored.result.revision().scores().ate_m(), AteM(0.01),
              1e-9);
  ASSERT_OK_AND_ASSIGN(const FinishedRun rear,
                       CarryOutRun(CompleteSpec(plan, plan.runs[1])));
  EXPECT_NEAR(rear.stored.result.scores().ate_m(), AteM(0.9), 1e-9);
}

TEST_F(LibraryTest, DiagnosticsAreAveragedOverAllScans) {
  ASSERT_OK_AND_ASSIGN(const std::vector<StoredRun> runs, RunAll());
  EXPECT_NEAR(runs[0].result.mean_diagnostics().at("scan"), (kScans - 1) / 2.0,
              1e-9);
}

TEST_F(LibraryTest, ARunCanBeStopped) {
  ASSERT_OK_AND_ASSIGN(const Plan plan, PlanRuns(experiment_));
  int frames = 0;
  const auto may_go_on = [&] {
    return ++frames > 6 ? absl::CancelledError("stopped") : absl::OkStatus();
  };
  ASSERT_OK_AND_ASSIGN(
      const FinishedRun run,
      CarryOutRun(CompleteSpec(plan, plan.runs[0]), {.may_go_on = may_go_on}));
  EXPECT_EQ(run.stored.result.status(), "stopped");
  EXPECT_EQ(run.estimates.size(), 3);
}

TEST_F(LibraryTest, TheRevisionAndTheSensorsAreStoredAndShown) {
  ASSERT_OK_AND_ASSIGN(const std::vector<StoredRun> runs, RunAll());
  EXPECT_EQ(std::ranges::count(*ReadFile(runs[0].folder / kRevisedFile), '\n'),
            kScans);
  EXPECT_THAT(*ReadFile(runs[0].folder / kLoopsFile),
              HasSubstr("0.000000000 0.300000000 "));
  EXPECT_THAT(*ReadFile(runs[0].folder / kMapFile),
              HasSubstr("element vertex 2\n"));
  EXPECT_THAT(
      TerminalLeaderboard(runs),
      AllOf(HasSubstr("Revised"), HasSubstr("0.061"), HasSubstr("2 × lidar")));
  EXPECT_THAT(reports::LeaderboardCsv(runs, options_.out),
              HasSubstr(",1,front rear\n"));
}

TEST_F(LibraryTest, ANewVersionMakesRunsStale) {
  ASSERT_OK(RunAll());
  ASSERT_OK(RunAll());
  EXPECT_EQ(starts_, 2);
  Register("2", "1");
  ASSERT_OK(RunAll());
  EXPECT_EQ(starts_, 4);
  Register("2", "2");
  ASSERT_OK(RunAll());
  EXPECT_EQ(starts_, 6);
  EXPECT_TRUE(absl::IsAlreadyExists(AddDataset(TwoLidars("3"))));
}

TEST_F(LibraryTest, LimitsAreRefusedWithoutAWorkerProgram) {
  options_.worker.set_time_limit_s(1);
  EXPECT_THAT(ErrorOf(RunAll()), HasSubstr("worker program"));
}

}  // namespace
}  // namespace odobench
