#include "benchmark/benchmark.h"

#include <utility>

#include "modules/api/registry.h"
#include "modules/api/status.h"
#include "modules/common/geometry.h"
#include "modules/lio/registration.h"
#include "modules/lio/test_walk.h"

namespace odobench::lio {
namespace {

// Sweeps of KITTI's size, at 10 m/s.
const Recording& Street() {
  static const auto* const recording = new Recording(
      Record({.world = cloud::Street(),
              .path =
                  [](double time_s) {
                    return MakePose({10 * time_s, 0, 1.8}, 0, 0, 0);
                  },
              .duration_s = 3,
              .points_per_ring = 4000}));
  return *recording;
}

// The input of every stage.
struct Stages {
  Stages() {
    imu.Add(Street().frames[0].imu_samples());
    readings = {imu, sweep.stamp_ns, sweep.half_span_s};
    prior.covariance = 1e-6 * Matrix::Identity();
    offsets_m = SweepPath(readings, prior.mean).Place(sweep.points);
    map.FitVoxelSize(sweep.scene_m / options.scene_voxels());
    map.Add(Eigen::Vector3d::Zero(), offsets_m);
  }

  LioOptions options;
  const Frame& frame = Street().frames[1];
  SweepSampler sampler{Street().rig.sensors(0), Eigen::Isometry3d::Identity(),
                       options};
  Sweep sweep = sampler.Sample(frame);
  inertial::ImuBuffer imu{Street().rig.sensors(1)};
  SweepReadings readings;
  Belief prior;
  std::vector<Offset> offsets_m;
  PlaneMap map = PlaneMap(options.map_voxels());
};

void Stage(benchmark::State& state, void (*run)(Stages&)) {
  static auto* const input = new Stages;
  for ([[maybe_unused]] auto iteration : state) run(*input);
}

BENCHMARK_CAPTURE(Stage, Sampling, [](Stages& in) {
  benchmark::DoNotOptimize(in.sampler.Sample(in.frame));
});
BENCHMARK_CAPTURE(Stage, LookUp, [](Stages& in) {
  benchmark::DoNotOptimize(
      in.map.PlanesAt(Eigen::Vector3d::Zero(), in.offsets_m));
});
BENCHMARK_CAPTURE(Stage, Registration, [](Stages& in) {
  benchmark::DoNotOptimize(
      Register({in.sweep.keypoints, in.readings, in.map, in.options}, in.prior,
               in.prior.mean));
});
BENCHMARK_CAPTURE(Stage, MapUpdate, [](Stages& in) {
  in.map.Add(Eigen::Vector3d::Zero(), in.offsets_m);
});

void WholeFrame(benchmark::State& state) {
  const auto odometry = CreateOdometry("lio", Street().rig).value();
  auto next = Street().frames.begin();
  for ([[maybe_unused]] auto iteration : state) {
    state.PauseTiming();
    Frame samples = *next++;
    Frame sweep = *next++;
    state.ResumeTiming();
    ODOBENCH_CHECK(odometry->AddFrame(std::move(samples)).ok());
    ODOBENCH_CHECK(odometry->AddFrame(std::move(sweep)).ok());
  }
}
BENCHMARK(WholeFrame)->Iterations(30);

}  // namespace
}  // namespace odobench::lio
