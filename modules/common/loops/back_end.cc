#include "modules/common/loops/back_end.h"

#include <algorithm>
#include <deque>
#include <functional>
#include <memory>
#include <utility>

#include "modules/api/status.h"
#include "modules/api/validation.h"
#include "modules/common/geometry.h"
#include "modules/common/loops/loop_closer.h"
#include "modules/common/loops/map_pieces.h"
#include "modules/common/loops/mapper.h"

namespace odobench::loops {
namespace {

// Of the scans that wait for a method which answers late.
constexpr int64_t kMostWaitingPoints = 20'000'000;
// An assisting scan that is older cannot be placed well.
constexpr int64_t kOldestAssistanceNs = 500'000'000;

// It sits inside the checks of CreateOdometry, so its frames are valid. It
// passes invalid answers on untouched, for those checks to refuse.
class BackEnd : public Odometry {
 public:
  BackEnd(std::unique_ptr<Odometry> odometry, Rig rig,
          const BackEndOptions& options, StageTimes* stage_times)
      : odometry_(std::move(odometry)),
        rig_(std::move(rig)),
        options_(options),
        stage_times_(stage_times),
        scales_(ScalesOf(primary().kind())),
        track_(scales_.planar),
        mapper_(track_, scales_, std::bind_front(&BackEnd::AddStretch, this)),
        closer_(track_, scales_),
        pieces_(scales_.voxel_m),
        misfit_meter_(track_, primary()) {}

  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame frame) override {
    Queue(frame);
    return Follow(odometry_->AddFrame(std::move(frame)));
  }

  absl::StatusOr<std::vector<Estimate>> Flush() override {
    return Follow(odometry_->Flush());
  }

  absl::StatusOr<Revision> Revise() override {
    ASSIGN_OR_RETURN(Revision revision, odometry_->Revise());
    const ScopedStage stage(stage_times_, kBackEndStage);
    std::vector<int64_t> stamps_ns(track_.size());
    for (int i = 0; i < track_.size(); ++i) stamps_ns[i] = track_.stamp_ns(i);
    if (!ValidateRevision(revision, stamps_ns).ok()) return revision;
    while (placed_ < track_.size()) PlaceNext();
    mapper_.Flush();
    if (options_.misfits != nullptr) *options_.misfits = misfit_meter_.Finish();
    if (options_.close_loops && revision.trajectory().empty()) {
      Revision closed = closer_.Close();
      // Any map of the method's own lies along the online trajectory.
      if (closed.loops().empty() || !options_.map)
        closed.mutable_map()->Swap(revision.mutable_map());
      revision = std::move(closed);
    }
    if (options_.map && revision.map().xyz_m().empty())
      *revision.mutable_map() = JoinMap(revision);
    return revision;
  }

 private:
  const Sensor& primary() const { return rig_.sensors(0); }

  void Queue(const Frame& frame) {
    const ScopedStage stage(stage_times_, kBackEndStage);
    const Sensor& sensor =
        *std::ranges::find(rig_.sensors(), frame.sensor(), &Sensor::name);
    if (&sensor != &primary()) {
      // One radar's few targets make a poor map.
      if (frame.has_radar_targets() && sensor.kind() == primary().kind())
        assisting_.push_back(ScanOf(frame, sensor));
      return;
    }
    Scan& scan = waiting_.emplace_back(ScanOf(frame, sensor));
    for (const Scan& other : std::exchange(assisting_, {})) {
      if (scan.stamp_ns - other.stamp_ns < kOldestAssistanceNs)
        Append(other, scan);
    }
    waiting_points_ += scan.points.size();
    if (waiting_points_ <= kMostWaitingPoints) return;
    waiting_points_ = 0;
    for (Scan& each : waiting_) {
      Sample(kMostWaitingPoints / 2 / waiting_.size(), each);
      waiting_points_ += each.points.size();
    }
  }

  absl::StatusOr<std::vector<Estimate>> Follow(
      absl::StatusOr<std::vector<Estimate>> estimates) {
    if (!estimates.ok()) return estimates;
    const ScopedStage stage(stage_times_, kBackEndStage);
    for (const Estimate& estimate : *estimates) {
      const int place = track_.size() - placed_;
      if (place >= waiting_.size() ||
          waiting_[place].stamp_ns != estimate.stamp_ns() ||
          !ValidateEstimate(estimate).ok())
        break;
      track_.Add(estimate);
      // The motion within a scan takes the pose after it.
      if (place > 0) PlaceNext();
    }
    return estimates;
  }

  void PlaceNext() {
    const int index = placed_++;
    Scan scan = std::move(waiting_.front());
    waiting_.pop_front();
    waiting_points_ -= scan.points.size();
    const bool is_mapped =
        (options_.close_loops || options_.map) && mapper_.Wants(index);
    const bool is_measured = options_.misfits != nullptr;
    if (is_mapped || (is_measured && misfit_meter_.WantsPoints(index)))
      Straighten(index, scan);
    if (is_mapped) mapper_.Add(index, scan);
    if (is_measured) misfit_meter_.Add(index, scan);
  }

  void Straighten(int index, Scan& scan) const {
    const auto neighbour = [&](int other) {
      if (other < 0 || other == track_.size()) return Neighbour();
      return Neighbour{track_.Between(index, other),
                       NsToSeconds(track_.stamp_ns(other) - scan.stamp_ns)};
    };
    Undistort(primary(), neighbour(index - 1), neighbour(index + 1), scan);
    // Only an absurd trajectory throws points so far.
    if (!std::ranges::all_of(scan.points, [](const cloud::TimedPoint& point) {
          return point.position_m.squaredNorm() < 1e8;
        }))
      scan.points.clear();
  }

  void AddStretch(const std::vector<int>& scans, const Cloud& cloud,
                  const Eigen::Vector3d& up) {
    if (options_.map) pieces_.Add(LocalMap::AnchorOf(scans), cloud);
    if (!options_.close_loops) return;
    if (const auto repeat = closer_.Add(LocalMap(scans, cloud, up, scales_)))
      pieces_.Drop(*repeat);
  }

  MapPoints JoinMap(const Revision& revision) const {
    return pieces_.Join(
        [&](int scan) {
          if (revision.trajectory().empty()) return track_.PoseOf(scan);
          const Eigen::Isometry3d pose =
              FromProto(revision.trajectory(scan).world_from_body());
          return scales_.planar ? FromPlane(ToPlane(pose)) : pose;
        },
        /*with_intensities=*/primary().kind() == Sensor::SPINNING_RADAR);
  }

  const std::unique_ptr<Odometry> odometry_;
  const Rig rig_;
  const BackEndOptions options_;
  StageTimes* const stage_times_;
  const Scales scales_;

  std::vector<Scan> assisting_;
  // The scans from `placed_` on.
  std::deque<Scan> waiting_;
  int64_t waiting_points_ = 0;
  int placed_ = 0;

  Track track_;
  Mapper mapper_;
  LoopCloser closer_;
  MapPieces pieces_;
  MisfitMeter misfit_meter_;
};

}  // namespace

Method WithBackEnd(Method method, const BackEndOptions& options) {
  if (!options.close_loops && !options.map && options.misfits == nullptr)
    return method;
  method.create = [create = std::move(method.create), options](
                      const Rig& rig, const google::protobuf::Message& own,
                      const RunContext& context)
      -> absl::StatusOr<std::unique_ptr<Odometry>> {
    ASSIGN_OR_RETURN(auto odometry, create(rig, own, context));
    return std::make_unique<BackEnd>(std::move(odometry), rig, options,
                                     context.stage_times);
  };
  return method;
}

}  // namespace odobench::loops
