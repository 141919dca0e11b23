#include "modules/loam/motion_search.h"

#include <algorithm>
#include <iterator>
#include <vector>

namespace odobench::loam {
namespace {

// Each guess gets a rough fit. The cut-off is also the guesses' spacing.
constexpr double kRoughCutoffM = 1;
constexpr int kRoughQueries = 300;
constexpr int kRoughIterations = 10;
constexpr int kMaxGuessesPerDirection = 8;

std::vector<Motion> Guesses(const Motion& prediction,
                            const Eigen::Matrix3d& lidar_from_body,
                            double reach_m) {
  const int count =
      std::min<double>(reach_m / kRoughCutoffM, kMaxGuessesPerDirection);
  std::vector<Motion> guesses = {prediction};
  for (int i = 1; i <= count; ++i) {
    const double shift_m = i * reach_m / (count + 0.5);
    for (const int axis : {0, 1}) {
      for (const int sign : {1, -1}) {
        guesses.emplace_back(prediction).head<3>() +=
            sign * shift_m * lidar_from_body.col(axis);
      }
    }
  }
  return guesses;
}

MotionFit FitBriefly(MotionProblem problem, std::span<const Query> queries,
                     double cutoff_m, int iterations, const Motion& guess,
                     SolverOptions options) {
  problem.min_information *= 1.0 * queries.size() / problem.queries.size();
  problem.queries = queries;
  problem.first_cutoff_m = problem.last_cutoff_m = cutoff_m;
  options.set_max_iterations(iterations);
  options.set_convergence_m(cutoff_m / 100);
  return EstimateMotion(problem, guess, options);
}

}  // namespace

Motion SearchMotion(const MotionProblem& problem,
                    const Eigen::Matrix3d& lidar_from_body, double reach_m,
                    const SolverOptions& options) {
  std::vector<Query> sample;
  const size_t stride = problem.queries.size() / kRoughQueries + 1;
  for (size_t i = 0; i < problem.queries.size(); i += stride)
    sample.push_back(problem.queries[i]);
  std::vector<Query> edges;
  std::ranges::copy_if(problem.queries, std::back_inserter(edges),
                       &Query::is_edge);

  MotionProblem rough = problem;
  rough.first_cutoff_m = std::max(problem.first_cutoff_m, kRoughCutoffM);
  Motion best = problem.prediction;
  double best_votes = 0;
  for (const Motion& guess :
       Guesses(problem.prediction, lidar_from_body, reach_m)) {
    // What the sample leaves open stays at the guess.
    rough.prediction = guess;
    const MotionFit fit = FitBriefly(rough, sample, rough.first_cutoff_m,
                                     kRoughIterations, guess, options);
    // All edges vote, as the ground and the walls match at any speed.
    const double votes =
        fit.support + FitBriefly(problem, edges, problem.first_cutoff_m, 1,
                                 fit.motion, options)
                          .support;
    if (votes > best_votes) {
      best = fit.motion;
      best_votes = votes;
    }
  }
  rough.prediction = problem.prediction;
  return EstimateMotion(rough, best, options).motion;
}

}  // namespace odobench::loam
