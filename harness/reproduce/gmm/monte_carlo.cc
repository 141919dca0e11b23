#include "harness/reproduce/gmm/monte_carlo.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>
#include <optional>
#include <thread>

#include "modules/api/registry.h"
#include "modules/api/status.h"
#include "modules/common/geometry.h"
#include "modules/gmm_ego_motion/registration.h"
#include "modules/icp/icp.h"

namespace odobench::gmm_experiments {
namespace {

using radar_targets::Registration;
using radar_targets::ScanPair;

struct Algorithm {
  std::string name;
  std::function<std::optional<Registration>(const ScanPair&)> solve;
};

Algorithm Icp() {
  IcpOptions options;
  options.set_max_distance_m(1e6);  // Every point has a counterpart.
  return {"ICP", [options](const ScanPair& pair) {
            return icp::RegisterScans(pair, options);
          }};
}

// The options come from the registry, so that presets have one home.
Algorithm Gmm(const std::string& name, const std::string& method_name,
              OptionValues overrides) {
  const absl::StatusOr<const Method*> method = FindMethod(method_name);
  ODOBENCH_CHECK(method.ok());
  overrides["doppler.sigma_interval_s"] = "0";  // Simulated stamps are exact.
  const auto options = ResolveOptions(**method, nullptr, overrides);
  ODOBENCH_CHECK(options.ok());
  return {name, [options = static_cast<const GmmOptions&>(**options)](
                    const ScanPair& pair) {
            return gmm::RegisterScans(pair, options);
          }};
}

std::vector<Algorithm> AlgorithmsFor(const Scenario& scenario) {
  if (scenario.is_radar) {
    return {Gmm("MSM", "gmm-no-doppler", {{"preset", "simulated-radar"}}),
            Gmm("SA", "gmm-sum", {{"preset", "no-doppler"}}),
            Gmm("MSM-D", "gmm", {{"preset", "simulated-radar"}}),
            Gmm("SA-D", "gmm-sum", {})};
  }
  return {Icp(), Gmm("MSM", "gmm", {{"preset", "point-sets"}}),
          Gmm("SA", "gmm-sum",
              {{"preset", "no-doppler"}, {"degrees_of_freedom", "3"}})};
}

// Sums over runs: a row for each algorithm, and a last one for the bound.
enum Column { kSquareM, kSquareRad, kNees, kIterations, kCpuS, kFailures };
using Sums = Eigen::Matrix<double, Eigen::Dynamic, kFailures + 1>;

void AddRun(const Algorithm& algorithm, const ScanPair& pair,
            const Eigen::Vector3d& true_step, Sums::RowXpr sums) {
  const double start_s = ThreadCpuSeconds();
  const std::optional<Registration> answer = algorithm.solve(pair);
  sums[kCpuS] += ThreadCpuSeconds() - start_s;

  const Registration found = answer.value_or(Registration());
  Eigen::Vector3d error = found.step - true_step;
  error.z() = WrapAngle(error.z());
  sums[kSquareM] += error.head<2>().squaredNorm();
  sums[kSquareRad] += error.z() * error.z();
  sums[kIterations] += found.iterations;
  if (answer) {
    sums[kNees] += error.dot(found.covariance.inverse() * error) /
                   (found.has_sideways_step ? 3 : 2);
  } else {
    ++sums[kFailures];
  }
}

void AddBound(const SimulatedPair& pair, bool has_sideways_step,
              Sums::RowXpr sums) {
  const Eigen::Matrix2d rotation =
      Eigen::Rotation2Dd(pair.true_step.z()).matrix();
  Eigen::Matrix3d information = Eigen::Matrix3d::Zero();
  for (const auto& [previous, current] : pair.true_matches) {
    const radar_targets::Target& target = pair.current[current];
    Eigen::Matrix<double, 2, 3> by_step = decltype(by_step)::Identity();
    by_step.col(2) = radar_targets::Perpendicular(rotation * target.position_m);
    if (!has_sideways_step) by_step.col(1).setZero();
    const Eigen::Matrix2d noise_m2 =
        pair.previous[previous].covariance_m2 +
        rotation * target.covariance_m2 * rotation.transpose();
    information += by_step.transpose() * noise_m2.inverse() * by_step;
  }
  if (!has_sideways_step) information(1, 1) = 1;
  const Eigen::Vector3d variances = information.inverse().diagonal();
  sums[kSquareM] += variances.x() + (has_sideways_step ? variances.y() : 0);
  sums[kSquareRad] += variances.z();
}

Sums RunConfiguration(const Scenario& scenario, int index,
                      const std::vector<Algorithm>& algorithms) {
  Sums sums = Sums::Zero(algorithms.size() + 1, kFailures + 1);
  Configuration configuration(scenario, index);
  for (int run = 0; run < scenario.runs_per_configuration; ++run) {
    const SimulatedPair pair = configuration.NextPair();
    for (size_t i = 0; i < algorithms.size(); ++i) {
      AddRun(algorithms[i], {pair.previous, pair.current, scenario.interval_s},
             pair.true_step, sums.row(i));
    }
    AddBound(pair, !scenario.is_radar, sums.row(algorithms.size()));
  }
  return sums;
}

Sums RunAll(const Scenario& scenario, const std::vector<Algorithm>& algorithms,
            int threads) {
  std::vector<Sums> sums(scenario.configurations);
  std::atomic<int> next = 0;
  const auto work = [&] {
    for (int index = next++; index < scenario.configurations; index = next++) {
      sums[index] = RunConfiguration(scenario, index, algorithms);
    }
  };
  std::vector<std::thread> workers;
  for (int i = 1; i < std::min(threads, scenario.configurations); ++i) {
    workers.emplace_back(work);
  }
  work();
  for (std::thread& worker : workers) worker.join();
  // Added in a fixed order, whichever thread finished first.
  for (size_t i = 1; i < sums.size(); ++i) sums[0] += sums[i];
  return sums[0];
}

}  // namespace

absl::StatusOr<MonteCarloResult> RunMonteCarlo(const Scenario& scenario,
                                               int threads) {
  if (scenario.configurations < 1 || scenario.runs_per_configuration < 1) {
    return InvalidInput(scenario.name,
                        " needs at least one configuration and one run");
  }
  const std::vector<Algorithm> algorithms = AlgorithmsFor(scenario);
  const Sums sums = RunAll(scenario, algorithms, threads);
  const int64_t runs =
      int64_t{scenario.configurations} * scenario.runs_per_configuration;
  const auto root_mean = [&](size_t row, Column column) {
    return std::sqrt(sums(row, column) / runs);
  };
  MonteCarloResult result = {
      .runs = runs,
      .bound_m = root_mean(algorithms.size(), kSquareM),
      .bound_deg = RadToDeg(root_mean(algorithms.size(), kSquareRad))};
  for (size_t i = 0; i < algorithms.size(); ++i) {
    result.rows.push_back(
        {.algorithm = algorithms[i].name,
         .rmse_m = root_mean(i, kSquareM),
         .rmse_deg = RadToDeg(root_mean(i, kSquareRad)),
         .anees = sums(i, kNees) / (runs - sums(i, kFailures)),
         .mean_iterations = sums(i, kIterations) / runs,
         .mean_cpu_ms = 1e3 * sums(i, kCpuS) / runs,
         .failures = static_cast<int64_t>(sums(i, kFailures))});
  }
  return result;
}

}  // namespace odobench::gmm_experiments
