#include "modules/common/loops/loop_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "modules/common/geometry.h"
#include "modules/common/loops/match.h"
#include "modules/common/loops/prediction.h"
#include "modules/common/loops/revisit.h"
#include "modules/common/statistics.h"

namespace odobench::loops {
namespace {

// Besides the nearest map, this many are tried for their looks.
constexpr int kLookAlikesTried = 3;
// Maps this few apart show the same place.
constexpr int kNeighbourMaps = 2;
// Within this leeway, the predicted turn is good enough to start from.
constexpr double kKnownYawRad = DegToRad(6);
constexpr double kSameHeadingRad = DegToRad(45);

struct Candidate {
  int map = 0;
  Place::Likeness likeness;
};

bool IsKnown(const Prediction& prediction) {
  return prediction.LeewayRad() < kKnownYawRad;
}

class Search {
 public:
  Search(const Track& track, const std::vector<LocalMap>& maps,
         const std::vector<Edge>& chain, const Scales& scales,
         std::vector<Finding>& findings)
      : track_(track),
        maps_(maps),
        chain_(chain),
        scales_(scales),
        findings_(findings),
        graph_(chain) {
    for (const Finding& finding : findings) {
      if (finding.is_confirmed) graph_.push_back(finding.edge);
    }
  }

  bool Run() && {
    const int later = chain_.size();
    const std::vector<Prediction> predictions = Predict(graph_, later);
    std::vector<Finding> found;
    for (const Candidate& candidate : Candidates(later, predictions)) {
      // Nothing is gained beside a loop, or where the graph knows both places.
      const auto makes_it_needless = [&](const Finding& finding) {
        return finding.closure &&
               (AreNeighbours(finding.edge, {candidate.map, later}) ||
                (finding.is_confirmed && IsKnown(predictions[candidate.map]) &&
                 IsKnown(predictions[finding.edge.earlier])));
      };
      if (std::ranges::any_of(found, makes_it_needless)) continue;
      if (auto finding = Try(candidate, later, predictions[candidate.map]))
        found.push_back(*std::move(finding));
    }
    const bool repeats = Repeats(later - 1, predictions);
    if (!IsAmbiguous(found)) {
      for (Finding& finding : found) Keep(std::move(finding));
    }
    return repeats;
  }

 private:
  // Whether a loop ties the map down beside an older one that faces its way.
  bool Repeats(int map, const std::vector<Prediction>& predictions) const {
    if (std::ranges::none_of(findings_, [&](const Finding& finding) {
          return finding.edge.later == map && finding.is_confirmed;
        }))
      return false;
    for (int i = 0; IsLongAgo(i, map); ++i) {
      if (maps_[i].patches.empty()) continue;
      const Axes offset = ChangeBetween(predictions[map].origin_from_node,
                                        predictions[i].origin_from_node);
      if (offset.head<3>().norm() < kRevisitM &&
          offset.tail<3>().norm() < kSameHeadingRad &&
          predictions[i].LeewayRad() < 2 * kKnownYawRad)
        return true;
    }
    return false;
  }

  bool IsLongAgo(int earlier, int later) const {
    return track_.PathM(maps_[earlier].anchor(), maps_[later].anchor()) >=
           kShortestLoopM;
  }

  // The nearest map that may be in reach, and the likeliest others.
  std::vector<Candidate> Candidates(
      int later, const std::vector<Prediction>& predictions) const {
    std::vector<Candidate> all;
    for (int i = 0; IsLongAgo(i, later); ++i) {
      if (!maps_[i].patches.empty() && predictions[i].MayLieWithin(kReachM))
        all.push_back({i, maps_[i].place.Compare(maps_[later].place)});
    }
    const auto distance_m = [&](const Candidate& candidate) {
      return predictions[candidate.map].origin_from_node.translation().norm();
    };
    std::vector<Candidate> chosen;
    while (!all.empty() && chosen.size() <= kLookAlikesTried) {
      chosen.push_back(chosen.empty()
                           ? std::ranges::min(all, {}, distance_m)
                           : std::ranges::max(all, {}, [](const Candidate& c) {
                               return c.likeness.score;
                             }));
      // Of a map whose place is known, the neighbours add nothing.
      const int map = chosen.back().map;
      const int span = IsKnown(predictions[map]) ? kNeighbourMaps : 0;
      std::erase_if(all, [&](const Candidate& candidate) {
        return std::abs(candidate.map - map) <= span;
      });
    }
    return chosen;
  }

  std::optional<Finding> Try(const Candidate& candidate, int later,
                             const Prediction& prediction) const {
    const LocalMap& earlier = maps_[candidate.map];
    const double yaw_rad = YawBetween(earlier, maps_[later],
                                      prediction.origin_from_node.inverse());
    std::vector<double> yaws_rad = {yaw_rad};
    for (const double other_rad : candidate.likeness.yaws_rad) {
      const double off_rad = std::abs(WrapAngle(other_rad - yaw_rad));
      if (off_rad > DegToRad(0.5) && off_rad < prediction.LeewayRad())
        yaws_rad.push_back(other_rad);
    }
    const auto match = MatchMaps(earlier, maps_[later], yaws_rad, scales_);
    if (!match || !prediction.Allows(match->earlier_from_later.inverse()))
      return std::nullopt;
    const Edge edge = {candidate.map, later, match->earlier_from_later,
                       Square(scales_.loop_m), Square(scales_.loop_rad)};
    return Finding{edge, NearestScans(edge), match->is_beyond_doubt};
  }

  // Such a scan may lie askew in its map, however well the map fits.
  bool IsDoubted(int scan) const {
    return track_.status(scan) == Estimate::DEGENERATE;
  }

  std::optional<LoopClosure> NearestScans(const Edge& edge) const {
    const LocalMap& earlier = maps_[edge.earlier];
    const LocalMap& later = maps_[edge.later];
    std::vector<Eigen::Isometry3d> earlier_from_scans;
    earlier_from_scans.reserve(later.scans.size());
    for (const int b : later.scans) {
      earlier_from_scans.push_back(edge.earlier_from_later *
                                   track_.Between(later.anchor(), b));
    }
    std::optional<LoopClosure> closure;
    double least_m = kRevisitM;
    for (const int a : earlier.scans) {
      const Eigen::Isometry3d a_from_earlier =
          track_.Between(a, earlier.anchor());
      for (int i = 0; i < later.scans.size(); ++i) {
        const Eigen::Isometry3d a_from_b =
            a_from_earlier * earlier_from_scans[i];
        if (a_from_b.translation().norm() >= least_m ||
            track_.PathM(a, later.scans[i]) < kShortestLoopM || IsDoubted(a) ||
            IsDoubted(later.scans[i]))
          continue;
        least_m = a_from_b.translation().norm();
        closure.emplace().set_earlier_stamp_ns(track_.stamp_ns(a));
        closure->set_later_stamp_ns(track_.stamp_ns(later.scans[i]));
        *closure->mutable_earlier_from_later() = ToProto(a_from_b);
      }
    }
    return closure;
  }

  Eigen::Isometry3d AlongChain(int from, int to) const {
    Eigen::Isometry3d motion = Eigen::Isometry3d::Identity();
    for (int i = std::min(from, to); i < std::max(from, to); ++i)
      motion = motion * chain_[i].earlier_from_later;
    return from <= to ? motion : motion.inverse();
  }

  // Whether the cycle through both edges closes, give or take its drift.
  bool Agree(const Edge& a, const Edge& b) const {
    const Eigen::Isometry3d gap =
        b.earlier_from_later.inverse() * AlongChain(b.earlier, a.earlier) *
        a.earlier_from_later * AlongChain(a.later, b.later);
    return gap.translation().norm() < 2 * scales_.drift_m &&
           RotationLog(gap.linear()).norm() < 3 * scales_.drift_rad;
  }

  static bool AreNeighbours(const Edge& a, const Edge& b) {
    return std::abs(a.earlier - b.earlier) <= 2 * kNeighbourMaps &&
           std::abs(a.later - b.later) <= kNeighbourMaps;
  }

  // Whether the map fits two places that cannot be one, as twin streets are.
  bool IsAmbiguous(const std::vector<Finding>& found) const {
    for (int i = 0; i < found.size(); ++i) {
      for (int j = 0; j < i; ++j) {
        const Edge& a = found[i].edge;
        const Edge& b = found[j].edge;
        std::vector<Edge> graph = graph_;
        graph.push_back(a);
        if (!Predict(graph, a.later)[b.earlier].Allows(
                b.earlier_from_later.inverse()))
          return true;
      }
    }
    return false;
  }

  void Keep(Finding finding) {
    for (auto other = findings_.rbegin();
         other != findings_.rend() &&
         other->edge.later + kNeighbourMaps >= finding.edge.later;
         ++other) {
      if (other->edge.later == finding.edge.later ||
          !AreNeighbours(other->edge, finding.edge) ||
          !Agree(other->edge, finding.edge))
        continue;
      finding.is_confirmed = other->is_confirmed = true;
    }
    findings_.push_back(std::move(finding));
  }

  const Track& track_;
  const std::vector<LocalMap>& maps_;
  const std::vector<Edge>& chain_;
  const Scales& scales_;
  std::vector<Finding>& findings_;
  // The chain, and the findings that were confirmed before this search.
  std::vector<Edge> graph_;
};

}  // namespace

bool SearchLoops(const Track& track, const std::vector<LocalMap>& maps,
                 const std::vector<Edge>& chain, const Scales& scales,
                 std::vector<Finding>& findings) {
  return Search(track, maps, chain, scales, findings).Run();
}

}  // namespace odobench::loops
