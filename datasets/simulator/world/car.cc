// The seeded drive: plan a road, then drive it within a driver's limits.

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <utility>
#include <vector>

#include "datasets/simulator/world/motion.h"
#include "datasets/simulator/world/random.h"
#include "datasets/simulator/world/spline.h"
#include "modules/common/geometry.h"

namespace odobench::simulator {
namespace {

constexpr double kStepS = 0.05;
constexpr double kAccelerationMPerS2 = 1.8;
constexpr double kBrakingMPerS2 = 2.4;
constexpr double kCorneringMPerS2 = 2.6;

struct Stop {
  double station_m;
  double wait_s;
  bool reverses;
};

// Curvature and speed hold one value for each metre of road.
struct Plan {
  void Extend(double length_m, double curvature, double cruise_m_per_s) {
    const double speed = std::min(
        cruise_m_per_s,
        std::sqrt(kCorneringMPerS2 / std::max(std::abs(curvature), 1e-9)));
    const int metres = std::lround(length_m);
    curvature_per_m.insert(curvature_per_m.end(), metres, curvature);
    speed_m_per_s.insert(speed_m_per_s.end(), metres, speed);
    heading_rad += metres * curvature;
  }
  double length_m() const { return curvature_per_m.size(); }

  std::vector<double> curvature_per_m;
  std::vector<double> speed_m_per_s;
  std::deque<Stop> stops;
  double heading_rad = 0;
};

// Turns keep the road heading roughly east, so it never meets itself.
int TurnDirection(const Plan& plan, Random& random) {
  const int either = random.Sign();
  if (std::abs(plan.heading_rad) < 0.5) return either;
  return plan.heading_rad > 0 ? -1 : 1;
}

void AddBlockAndJunction(bool must_reverse, Random& random, Plan& plan) {
  const bool is_first = plan.stops.empty();
  const double cruise_m_per_s = random.Uniform(10, 14);
  const double bend_per_m = random.Normal(0.0015);
  plan.Extend(random.Uniform(60, is_first ? 90 : 140), bend_per_m,
              cruise_m_per_s);
  if (is_first || must_reverse || random.Chance(0.2)) {
    plan.stops.push_back(
        {plan.length_m() - 4, random.Uniform(1.8, 3), must_reverse});
  }
  const double radius_m = random.Uniform(10, 16);
  const double angle_rad = DegToRad(random.Uniform(60, 100));
  plan.Extend(radius_m * angle_rad, TurnDirection(plan, random) / radius_m,
              cruise_m_per_s);
}

Plan PlanRoad(uint64_t seed, double length_m) {
  const auto is_built_up = [seed](double station_m) {
    const Zone zone = ZoneAt(seed, station_m);
    return zone == Zone::kUrban || zone == Zone::kSuburb;
  };
  Random random(seed, "road");
  Plan plan;
  double next_reversal_m = 1300;
  while (plan.length_m() < length_m) {
    const double here_m = plan.length_m();
    if (is_built_up(here_m) && is_built_up(here_m + 100)) {
      const bool reverses = here_m > next_reversal_m;
      if (reverses) next_reversal_m += 2000;
      AddBlockAndJunction(reverses, random, plan);
    } else {
      const double radius_m = random.Uniform(250, 900);
      const double cruise_m_per_s = is_built_up(here_m) ? 14
                                    : ZoneAt(seed, here_m) == Zone::kTunnel
                                        ? 17
                                        : random.Uniform(18, 24);
      plan.Extend(80, TurnDirection(plan, random) / radius_m, cruise_m_per_s);
    }
  }
  for (int i = plan.speed_m_per_s.size() - 2; i >= 0; --i) {
    const double next = plan.speed_m_per_s[i + 1];
    plan.speed_m_per_s[i] = std::min(
        plan.speed_m_per_s[i], std::sqrt(next * next + 2 * kBrakingMPerS2));
  }
  return plan;
}

// The mean of every `width` consecutive values.
std::vector<double> Smooth(const std::vector<double>& values, int width) {
  std::vector<double> means;
  for (auto first = values.begin(); values.end() - first >= width; ++first) {
    means.push_back(std::accumulate(first, first + width, 0.0) / width);
  }
  return means;
}

// x, y and heading at each metre. Steering takes a few metres.
std::vector<Eigen::Vector3d> TracePath(const Plan& plan) {
  std::vector<Eigen::Vector3d> path = {Eigen::Vector3d::Zero()};
  for (const double turn_rad : Smooth(plan.curvature_per_m, 7)) {
    const double chord_rad = path.back().z() + turn_rad / 2;
    const Eigen::Vector3d next =
        path.back() +
        Eigen::Vector3d(std::cos(chord_rad), std::sin(chord_rad), turn_rad);
    path.push_back(next);
  }
  return path;
}

void Halt(const Stop& stop, std::vector<double>& stations_m) {
  constexpr double kReversedM = 8;
  constexpr int kReversingSteps = 100;
  const auto wait = [&] {
    stations_m.resize(stations_m.size() + std::lround(stop.wait_s / kStepS),
                      double{stations_m.back()});
  };
  wait();
  if (!stop.reverses) return;
  const double from_m = stations_m.back();
  for (int i = 1; i <= kReversingSteps; ++i) {
    stations_m.push_back(
        from_m - kReversedM / 2 * (1 - std::cos(kPi * i / kReversingSteps)));
  }
  wait();
}

// How far along the road the car is at each step.
std::vector<double> DriveRoad(Plan plan, double length_m) {
  std::vector<double> stations_m = {0};
  double speed = 8;
  while (stations_m.back() < length_m) {
    const double here_m = stations_m.back();
    speed = std::min(speed + kAccelerationMPerS2 * kStepS,
                     plan.speed_m_per_s[static_cast<int>(here_m)]);
    if (!plan.stops.empty()) {
      const double left_m = plan.stops.front().station_m - here_m;
      if (left_m < 0.02) {
        Halt(plan.stops.front(), stations_m);
        plan.stops.pop_front();
        speed = 0;
        continue;
      }
      speed = std::min(speed, std::sqrt(2 * kBrakingMPerS2 * left_m));
    }
    stations_m.push_back(here_m + speed * kStepS);
  }
  // Pedals take time too.
  return Smooth(stations_m, 13);
}

}  // namespace

Motion CarDrive(uint64_t seed, double length_m) {
  // Scans start after the motion does and end before it, yet span the length.
  constexpr double kSpareM = 6;
  constexpr double kSpareS = 0.6;
  const Plan plan = PlanRoad(seed, length_m + 300);
  const std::vector<Eigen::Vector3d> path = TracePath(plan);
  const std::vector<double> stations_m = DriveRoad(plan, length_m + 100);
  std::vector<Eigen::Vector3d> track;
  double end_s = 0;
  for (const double station_m : stations_m) {
    if (station_m - stations_m[0] < length_m + kSpareM) {
      end_s = track.size() * kStepS;
    }
    track.push_back(SplineAt(path, station_m));
  }
  Motion motion = DriveAlong(seed, std::move(track), kStepS);
  motion.duration_s = end_s + kSpareS;
  return motion;
}

}  // namespace odobench::simulator
