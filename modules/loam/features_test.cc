#include "modules/loam/features.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <vector>

#include "hwy/targets.h"
#include "modules/loam/kernels.h"
#include "tools/testing/testing.h"

namespace odobench::loam {
namespace {

using cloud::TimedPoint;
using Eigen::Vector3f;
using testing::IsEmpty;

// A rough ring with steps, on every instruction set that this machine has.
class KernelsTest : public testing::TestWithParam<int64_t> {
 protected:
  static constexpr int kSize = 500;

  void SetUp() override {
    hwy::SetSupportedTargetsForTest(GetParam());
    std::normal_distribution<float> noise_m(0, 0.05);
    for (int i = 0; i < kSize + kKernelPadding; ++i) {
      ranges_m_.push_back(10 + noise_m(random_) +
                          0.4F * std::max(0, i % 100 - 70));
      x_m_.push_back(ranges_m_[i] * std::cos(0.002F * i));
      y_m_.push_back(ranges_m_[i] * std::sin(0.002F * i));
      z_m_.push_back(0);
    }
  }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  Coordinates points() const { return {x_m_.data(), y_m_.data(), z_m_.data()}; }
  Vector3f At(int i) const { return {x_m_[i], y_m_[i], z_m_[i]}; }

  std::mt19937 random_{1};
  std::vector<float> x_m_, y_m_, z_m_, ranges_m_;
};

INSTANTIATE_TEST_SUITE_P(
    All, KernelsTest, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()));

TEST_P(KernelsTest, CostsFollowEquationOne) {
  std::vector<float> edge_costs(x_m_.size()), plane_costs(x_m_.size());
  ComputeCosts(points(), ranges_m_.data(), 3, kSize,
               {3, 0.004, 0.06, 0.98, 0.8}, edge_costs.data(),
               plane_costs.data());
  std::array<int, 3> seen = {};
  for (int i = 3; i < kSize; ++i) {
    Vector3f sum_m = Vector3f::Zero();
    for (int j = i - 3; j <= i + 3; ++j) sum_m += At(i) - At(j);
    const float c = sum_m.norm() / (6 * ranges_m_[i]);
    const float before =
        (ranges_m_[i] - ranges_m_[i - 3]) / (At(i) - At(i - 3)).norm();
    const float after =
        (ranges_m_[i + 3] - ranges_m_[i]) / (At(i + 3) - At(i)).norm();
    if (std::min(before, after) > 0.98 || std::max(before, after) < -0.98) {
      EXPECT_EQ(std::min(edge_costs[i], plane_costs[i]), kBarred);
      ++seen[0];
      continue;
    }
    const float cos_bend =
        (At(i) - At(i - 3)).normalized().dot((At(i + 3) - At(i)).normalized());
    const bool is_edge = c > 0.004 && sum_m.norm() / 6 > 0.06 && cos_bend < 0.8;
    EXPECT_NEAR(is_edge ? -edge_costs[i] : plane_costs[i], c, 1e-6);
    EXPECT_EQ(is_edge ? plane_costs[i] : edge_costs[i], kBarred);
    ++seen[1 + is_edge];
  }
  EXPECT_THAT(seen, testing::Each(testing::Gt(30)));
}

TEST_P(KernelsTest, SearchesAgreeWithPlainLoops) {
  std::vector<float> costs(x_m_.size());
  for (float& cost : costs) cost = random_() % 2 ? kBarred : random_() % 20;
  for (int trial = 0; trial < 300; ++trial) {
    const int begin = random_() % 400;
    const int end = begin + random_() % (trial % 2 ? 4 : 100);
    const Vector3f query_m = At(random_() % kSize);
    int cheapest = -1;
    Neighbor nearest = {-7, 9};
    for (int i = begin; i < end; ++i) {
      if (costs[i] < (cheapest < 0 ? kBarred : costs[cheapest])) cheapest = i;
      const float distance_m2 = (At(i) - query_m).squaredNorm();
      if (distance_m2 < nearest.squared_distance_m2) nearest = {i, distance_m2};
    }
    EXPECT_EQ(Cheapest(costs.data(), begin, end), cheapest);
    EXPECT_EQ(
        Nearest(points(), begin, end, {query_m.x(), query_m.y(), 0}, {-7, 9})
            .index,
        nearest.index);
  }
}

// One level ring over azimuths from -0.5 to 0.5 rad.
Features ExtractRing(const std::function<double(double azimuth_rad)>& range_m,
                     LidarDescription lidar = {},
                     const FeatureOptions& options = {}) {
  lidar.set_num_beams(3);
  PointCloud sweep;
  for (int i = -125; i <= 125; ++i) {
    const double azimuth_rad = 0.004 * i;
    sweep.add_xyz_m(range_m(azimuth_rad) * std::cos(azimuth_rad));
    sweep.add_xyz_m(range_m(azimuth_rad) * std::sin(azimuth_rad));
    sweep.add_xyz_m(0);
    sweep.add_ring(1);
    sweep.add_time_offset_s(azimuth_rad / 100);
  }
  return FeatureExtractor(options, lidar).Extract(sweep);
}

double Wall(double azimuth_rad) { return 10 / std::cos(azimuth_rad); }

TEST(Features, AWallFillsTheQuotaOfPlanarPointsThatKeepApart) {
  const Features features = ExtractRing(Wall);
  EXPECT_THAT(features.dense.edges.points, IsEmpty());
  ASSERT_EQ(features.flattest.size(), 4 * 4);
  for (const TimedPoint& a : features.flattest) {
    for (const TimedPoint& b : features.flattest) {
      EXPECT_TRUE(&a == &b ||
                  (a.position_m - b.position_m).norm() > 5.5 * 0.04);
    }
  }
  const int count = features.dense.planes.points.size();
  EXPECT_NEAR(count, 25, 3);
  EXPECT_THAT(features.dense.planes.ring_starts,
              testing::ElementsAre(0, 0, count, count));
  for (const auto& [position_m, time_s] : features.dense.planes.points) {
    EXPECT_NEAR(position_m.x(), 10, 1e-4);
    EXPECT_NEAR(time_s, std::atan2(position_m.y(), position_m.x()) / 100, 1e-5);
  }
}

TEST(Features, ACornerIsTheOnlyEdge) {
  const Features features = ExtractRing([](double azimuth_rad) {
    return 10 / (std::cos(azimuth_rad) + std::abs(std::sin(azimuth_rad)));
  });
  ASSERT_EQ(features.sharpest.size(), 1);
  EXPECT_LT((features.sharpest[0].position_m - Vector3f(10, 0, 0)).norm(),
            0.06);
}

TEST(Features, APoleIsAnEdgeButTheRimOfItsShadowIsNot) {
  const Features features = ExtractRing([](double azimuth_rad) {
    return std::abs(azimuth_rad - 0.1) < 0.01 ? 5 : Wall(azimuth_rad);
  });
  ASSERT_EQ(features.dense.edges.points.size(), 1);
  EXPECT_NEAR(features.dense.edges.points[0].position_m.norm(), 5, 1e-4);
}

TEST(Features, APatchAlongTheBeamGivesNothing) {
  const Features features = ExtractRing([](double azimuth_rad) {
    return 0.5 / std::max(std::abs(std::sin(azimuth_rad)), 1e-3);
  });
  ASSERT_THAT(features.dense.planes.points, testing::Not(IsEmpty()));
  for (const TimedPoint& point : features.dense.planes.points) {
    EXPECT_GT(std::abs(point.position_m.y()) / point.position_m.norm(), 0.15);
  }
}

TEST(Features, TheBendTestDropsEdgesThatAreOnlyAHoleInAWall) {
  const auto holed = [](double azimuth_rad) {
    return std::abs(azimuth_rad) < 0.1 ? 0 : Wall(azimuth_rad);
  };
  EXPECT_THAT(ExtractRing(holed).sharpest, testing::Not(IsEmpty()));
  FeatureOptions options;
  options.set_min_bend_deg(30);
  EXPECT_THAT(ExtractRing(holed, {}, options).sharpest, IsEmpty());
}

TEST(Features, HeedTheSensorsDescription) {
  LidarDescription lidar;
  lidar.set_deskewed(true);
  lidar.set_min_range_m(10.2);
  lidar.set_max_range_m(11);
  const Features features = ExtractRing(Wall, lidar);
  ASSERT_THAT(features.flattest, testing::Not(IsEmpty()));
  for (const TimedPoint& point : features.flattest) {
    EXPECT_NEAR(point.position_m.norm(), 10.6, 0.4);
    EXPECT_EQ(point.time_s, 0);
  }
  EXPECT_THAT(ExtractRing([](double) { return 0; }).flattest, IsEmpty());
}

}  // namespace
}  // namespace odobench::loam
