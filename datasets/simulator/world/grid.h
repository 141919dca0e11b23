#ifndef DATASETS_SIMULATOR_WORLD_GRID_H_
#define DATASETS_SIMULATOR_WORLD_GRID_H_

#include <cmath>
#include <utility>
#include <vector>

#include "Eigen/Core"
#include "absl/container/flat_hash_map.h"

namespace odobench::simulator {

// Items by position, so that a look-up costs the same in any size of world.
template <typename Item>
class Grid {
 public:
  void Add(const Eigen::Vector2d& position_m, const Item& item) {
    cells_[{Cell(position_m.x()), Cell(position_m.y())}].push_back(item);
  }

  // Visits, in a fixed order, all items within `reach_m` and some beyond.
  template <typename Visitor>
  void VisitNear(const Eigen::Vector2d& position_m, double reach_m,
                 const Visitor& visit) const {
    for (int x = Cell(position_m.x() - reach_m);
         x <= Cell(position_m.x() + reach_m); ++x) {
      for (int y = Cell(position_m.y() - reach_m);
           y <= Cell(position_m.y() + reach_m); ++y) {
        const auto cell = cells_.find(std::pair(x, y));
        if (cell == cells_.end()) continue;
        for (const Item& item : cell->second) visit(item);
      }
    }
  }

 private:
  static int Cell(double coordinate_m) { return std::floor(coordinate_m / 24); }

  absl::flat_hash_map<std::pair<int, int>, std::vector<Item>> cells_;
};

}  // namespace odobench::simulator

#endif  // DATASETS_SIMULATOR_WORLD_GRID_H_
