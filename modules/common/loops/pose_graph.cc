#include "modules/common/loops/pose_graph.h"

#include <cmath>
#include <numeric>

#include "ceres/autodiff_cost_function.h"
#include "ceres/loss_function.h"
#include "ceres/manifold.h"
#include "ceres/normal_prior.h"
#include "ceres/problem.h"
#include "ceres/solver.h"

namespace odobench::loops {
namespace {

// In sigmas.
constexpr double kLossScale = 3;
constexpr double kMostLoopError = 6;

struct Node {
  Eigen::Vector3d position_m = Eigen::Vector3d::Zero();
  Eigen::Quaterniond rotation = Eigen::Quaterniond::Identity();
};

class EdgeError {
 public:
  // `curl_rad` is the edge's turn for one sigma of curl.
  EdgeError(const Edge& edge, double curl_rad)
      : step_m_(edge.earlier_from_later.translation()),
        turn_(edge.earlier_from_later.linear()),
        per_m_(1 / std::sqrt(edge.variance_m2)),
        per_rad_(1 / std::sqrt(edge.variance_rad2)),
        curl_rad_(curl_rad) {}

  template <typename T>
  bool operator()(const T* earlier_m, const T* earlier_rotation,
                  const T* later_m, const T* later_rotation,
                  const T* curl_sigmas, T* errors) const {
    using Vector = Eigen::Matrix<T, 3, 1>;
    const Eigen::Quaternion<T> back =
        Eigen::Quaternion<T>(earlier_rotation).conjugate();
    const Vector curl_rad = Vector(curl_sigmas) * static_cast<T>(curl_rad_);
    const Vector step_m = back * (Vector(later_m) - Vector(earlier_m)) -
                          curl_rad.cross((step_m_ / 2).cast<T>());
    const Eigen::Quaternion<T> turn = turn_.conjugate().cast<T>() * back *
                                      Eigen::Quaternion<T>(later_rotation);
    for (int i = 0; i < 3; ++i) {
      errors[i] = per_m_ * (step_m[i] - step_m_[i]);
      errors[3 + i] = per_rad_ * (2.0 * turn.vec()[i] - curl_rad[i]);
    }
    return true;
  }

 private:
  Eigen::Vector3d step_m_;
  Eigen::Quaterniond turn_;
  double per_m_;
  double per_rad_;
  double curl_rad_;
};

double SigmasOff(const Edge& edge, const std::vector<Node>& nodes) {
  const Node& earlier = nodes[edge.earlier];
  const Node& later = nodes[edge.later];
  Eigen::Matrix<double, 6, 1> errors;
  const EdgeError error(edge, 0);
  const Eigen::Vector3d no_curl = Eigen::Vector3d::Zero();
  error(earlier.position_m.data(), earlier.rotation.coeffs().data(),
        later.position_m.data(), later.rotation.coeffs().data(), no_curl.data(),
        errors.data());
  return errors.norm();
}

struct Solved {
  std::vector<Node> nodes;
  double cost = 0;
};

// It starts from the chain, so a loop has to win the chain over: far from it,
// Cauchy's loss hardly pulls.
Solved Solve(const std::vector<Edge>& chain, const std::vector<Edge>& loops,
             const std::vector<int>& kept_loops, double curl_rad_per_m) {
  std::vector<Node> nodes(1);
  for (const Edge& edge : chain) {
    const Node last = nodes.back();
    nodes.push_back(
        {last.position_m +
             last.rotation * edge.earlier_from_later.translation(),
         (last.rotation * Eigen::Quaterniond(edge.earlier_from_later.linear()))
             .normalized()});
  }
  if (kept_loops.empty()) return {nodes};

  ceres::EigenQuaternionManifold manifold;
  ceres::CauchyLoss loss(kLossScale);
  ceres::Problem::Options ownership;
  ownership.manifold_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ownership.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ceres::Problem problem(ownership);
  for (Node& node : nodes)
    problem.AddParameterBlock(node.rotation.coeffs().data(), 4, &manifold);
  Eigen::Vector3d curl_sigmas = Eigen::Vector3d::Zero();
  problem.AddResidualBlock(
      new ceres::NormalPrior(Eigen::Matrix3d::Identity(), curl_sigmas), nullptr,
      curl_sigmas.data());
  const auto add = [&](const Edge& edge, double curl_rad,
                       ceres::LossFunction* edge_loss) {
    Node& earlier = nodes[edge.earlier];
    Node& later = nodes[edge.later];
    problem.AddResidualBlock(
        new ceres::AutoDiffCostFunction<EdgeError, 6, 3, 4, 3, 4, 3>(
            new EdgeError(edge, curl_rad)),
        edge_loss, earlier.position_m.data(), earlier.rotation.coeffs().data(),
        later.position_m.data(), later.rotation.coeffs().data(),
        curl_sigmas.data());
  };
  for (const Edge& edge : chain) {
    add(edge, curl_rad_per_m * edge.earlier_from_later.translation().norm(),
        nullptr);
  }
  for (const int i : kept_loops) add(loops[i], 0, &loss);
  problem.SetParameterBlockConstant(nodes[0].position_m.data());
  problem.SetParameterBlockConstant(nodes[0].rotation.coeffs().data());

  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
  options.max_num_iterations = 100;
  // Damping would hold back the bending of a long chain, which is the point.
  options.initial_trust_region_radius = 1e10;
  options.logging_type = ceres::SILENT;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  return {nodes, summary.final_cost};
}

}  // namespace

GraphSolution SolveGraph(const std::vector<Edge>& chain,
                         const std::vector<Edge>& loops,
                         double curl_rad_per_m) {
  GraphSolution solution = {.kept_loops = std::vector<int>(loops.size())};
  std::iota(solution.kept_loops.begin(), solution.kept_loops.end(), 0);
  // A curl would help a false loop to bend the chain, so it comes in last.
  Solved solved;
  do {
    solved = Solve(chain, loops, solution.kept_loops, 0);
  } while (std::erase_if(solution.kept_loops, [&](int i) {
             return !(SigmasOff(loops[i], solved.nodes) < kMostLoopError);
           }) > 0);
  if (curl_rad_per_m > 0)
    solved = Solve(chain, loops, solution.kept_loops, curl_rad_per_m);
  solution.cost = solved.cost;
  for (const Node& node : solved.nodes) {
    solution.first_from_node.push_back(Eigen::Translation3d(node.position_m) *
                                       node.rotation);
  }
  return solution;
}

}  // namespace odobench::loops
