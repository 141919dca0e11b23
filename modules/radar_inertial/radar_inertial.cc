// The pipeline of `radar-inertial`: scans and the ends of steps are taken in
// the order of their times, and finished steps become estimates.

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "modules/api/registry.h"
#include "modules/api/sensor_traits.h"
#include "modules/common/drawing/canvas.h"
#include "modules/common/geometry.h"
#include "modules/radar_inertial/tracker.h"

namespace odobench::radar_inertial {
namespace {

using Eigen::Isometry3d;
using Eigen::Matrix3d;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

// Bounds memory while the primary radar is silent.
constexpr size_t kMaxWaitingScans = 1000;
constexpr int64_t kImuKeptNs = 1'000'000'000;
// A step that is less sure than this is not vouched for.
constexpr double kMaxSigmaM = 0.1;
constexpr double kMaxSigmaDeg = 0.5;
// A vehicle at rest shakes as much as in a step of this length.
constexpr double kIdlingM = 0.01;

constexpr inertial::ImuNoise kCommonImu = {
    .gyroscope_noise_rad_per_sqrt_s = 5e-4, .gyroscope_bias_rad_per_s = 0.005};

// A scan of the primary radar that still lacks its estimate.
struct Owed {
  int64_t stamp_ns = 0;
  // Of all radars' scans in its step.
  Support support;
  inertial::Outage outage;
  bool is_standing = false;
  bool is_lost = false;
};

class RadarInertial : public Odometry {
 public:
  RadarInertial(const Rig& rig, RadarInertialOptions options,
                RunContext context)
      : options_(std::move(options)),
        context_(std::move(context)),
        imu_sensor_(
            *std::ranges::find(rig.sensors(), Sensor::IMU, &Sensor::kind)),
        imu_from_body_(FromProto(imu_sensor_.body_from_sensor()).inverse()),
        imu_(imu_sensor_) {
    for (const Sensor& sensor : rig.sensors()) {
      const SensorTraits traits = TraitsOf(sensor.kind());
      if (traits.data != Frame::kRadarTargets) continue;
      names_.push_back(sensor.name());
      mountings_.push_back(
          {imu_from_body_ * FromProto(sensor.body_from_sensor()),
           traits.planar});
    }
  }

  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame frame) override {
    if (frame.has_imu_samples()) {
      if (options_.use_imu()) imu_.Add(frame.imu_samples());
      return std::vector<Estimate>();
    }
    const int64_t stamp_ns = frame.stamp_ns();
    const int radar = static_cast<int>(
        std::ranges::find(names_, frame.sensor()) - names_.begin());
    waiting_.emplace(std::pair(stamp_ns, radar), std::move(frame));
    if (radar == 0) {
      owed_.push_back({stamp_ns, std::exchange(unclaimed_, {})});
      // Scans still to come may have been taken before this stamp.
      while (TakeNext(std::min(stamp_ns, tracker().TimeOf(stamp_ns)))) {
      }
    }
    while (waiting_.size() > kMaxWaitingScans) TakeNext(INT64_MAX);
    return Report(options_.delay_scans());
  }

  absl::StatusOr<std::vector<Estimate>> Flush() override {
    while (!owed_.empty() && TakeNext(INT64_MAX)) {
    }
    return Report(0);
  }

 private:
  // It starts at the first scan of any radar.
  Tracker& tracker() {
    if (!tracker_) {
      tracker_.emplace(options_,
                       inertial::NoiseOf(imu_sensor_.imu(), kCommonImu),
                       mountings_, imu_from_body_, imu_,
                       waiting_.begin()->first.first, context_.stage_times);
    }
    return *tracker_;
  }

  // Takes the next scan or end of a step, if it is due by `until_ns`.
  bool TakeNext(int64_t until_ns) {
    const int ended = tracker().filter().num_ended_steps();
    const int64_t end_ns =
        ended < owed_.size() ? owed_[ended].stamp_ns : INT64_MAX;
    const int64_t scan_ns =
        waiting_.empty() ? INT64_MAX
                         : tracker().TimeOf(waiting_.begin()->first.first);
    const int64_t next_ns = std::min(end_ns, scan_ns);
    if (next_ns == INT64_MAX || next_ns > until_ns) return false;
    is_lost_ |= !tracker().MoveTo(next_ns);
    if (scan_ns <= end_ns) {
      TakeScan();
    } else {
      EndStep(owed_[ended]);
    }
    return true;
  }

  void TakeScan() {
    const auto scan = waiting_.extract(waiting_.begin());
    const auto [stamp_ns, radar] = scan.key();
    const Support support =
        tracker().AddScan(radar, stamp_ns, scan.mapped().radar_targets());
    const auto owed =
        std::ranges::lower_bound(owed_, stamp_ns, {}, &Owed::stamp_ns);
    (owed == owed_.end() ? unclaimed_ : owed->support).Add(support);
    if (radar == 0 && owed != owed_.end())
      owed->support.own_m_per_s = support.own_m_per_s;
    since_last_end_.Add(support);
    if (radar == 0 && context_.WantsDebugImages(stamp_ns))
      context_.debug_sink->Add(stamp_ns, "key_scans", DrawKeyScans());
  }

  void EndStep(Owed& owed) {
    const ScopedStage stage(context_.stage_times, "smoothing");
    const Support support = std::exchange(since_last_end_, {});
    const bool is_still =
        support.still_scans > 0 && support.still_scans == support.fitting_scans;
    owed.is_standing = std::exchange(was_still_, is_still) && is_still &&
                       tracker().filter().StandStill();
    owed.is_lost = std::exchange(is_lost_, false);
    const int64_t start_ns = last_end_ns_.value_or(owed.stamp_ns);
    owed.outage = inertial::OutageOf(imu_.Between(start_ns, owed.stamp_ns));
    last_end_ns_ = owed.stamp_ns;
    imu_.DropBefore(owed.stamp_ns - kImuKeptNs);
    tracker().filter().EndStep();
  }

  // Gives the estimates of all ended steps but the newest `held_back`.
  std::vector<Estimate> Report(int held_back) {
    std::vector<Estimate> estimates;
    while (tracker_ && tracker_->filter().num_ended_steps() > held_back &&
           (waiting_.empty() ||
            waiting_.begin()->first.first > owed_.front().stamp_ns)) {
      estimates.push_back(
          EstimateFor(owed_.front(), tracker_->filter().TakeOldestStep()));
      owed_.pop_front();
    }
    return estimates;
  }

  Estimate EstimateFor(const Owed& owed, const Step& step) {
    Estimate estimate;
    estimate.set_stamp_ns(owed.stamp_ns);
    if (world_from_body_) {
      Advance(owed, step, estimate);
    } else {
      world_from_body_ = Isometry3d::Identity();
    }
    *estimate.mutable_world_from_body() = ToProto(*world_from_body_);
    AddDiagnostics(owed, estimate);
    return estimate;
  }

  void Advance(const Owed& owed, const Step& step, Estimate& estimate) {
    const Isometry3d from = step.from * imu_from_body_;
    const Isometry3d to = step.to * imu_from_body_;
    Matrix6d jacobian;
    jacobian << from.linear().transpose(),
        from.linear().transpose() *
            Skew(step.to.translation() - to.translation()),
        Matrix3d::Zero(), to.linear().transpose();
    Matrix6d covariance = jacobian * step.covariance * jacobian.transpose();
    Isometry3d motion = from.inverse() * to;
    std::vector<int> axes = {0, 1, 2, 3, 4, 5};
    if (std::ranges::all_of(mountings_, &Mounting::planar)) {
      motion = FromPlane(ToPlane(motion));
      axes = {StepCovariance::X, StepCovariance::Y, StepCovariance::YAW};
    }
    Eigen::Vector<double, 6> variances = Eigen::Vector<double, 6>::Zero();
    variances(axes) = covariance.diagonal()(axes);
    const bool is_sure =
        !owed.is_lost &&
        owed.support.fitting_scans > owed.support.contrary_scans &&
        variances.head<3>().sum() < kMaxSigmaM * kMaxSigmaM &&
        variances.tail<3>().sum() < std::pow(DegToRad(kMaxSigmaDeg), 2);
    estimate.set_status(owed.support.fitting_scans == 0 ? Estimate::PREDICTED
                        : is_sure                       ? Estimate::TRACKED
                                                        : Estimate::DEGENERATE);
    *world_from_body_ = FromProto(ToProto(*world_from_body_ * motion));
    // The filter no longer knows what happened before it started anew.
    if (owed.is_lost) return;
    if (axes.size() == 3) {
      const RadarInertialOptions::StepNoise& noise = options_.step_noise();
      covariance.diagonal()(axes) +=
          (motion.translation().norm() + kIdlingM) *
          Eigen::Vector3d(noise.forward_m(), noise.sideways_m(),
                          DegToRad(noise.yaw_deg()))
              .cwiseAbs2();
    }
    StepCovariance& reported = *estimate.mutable_step_covariance();
    for (const int row : axes) {
      reported.add_axes(static_cast<StepCovariance::Axis>(row));
      for (const int column : axes)
        reported.add_matrix(covariance(row, column));
    }
  }

  void AddDiagnostics(const Owed& owed, Estimate& estimate) {
    const Filter& filter = tracker().filter();
    inertial::ReportOutage(owed.outage, estimate);
    auto& diagnostics = *estimate.mutable_diagnostics();
    diagnostics["targets"] = owed.support.targets;
    diagnostics["inliers"] = owed.support.inliers;
    diagnostics["matched"] = owed.support.matched;
    diagnostics["standing"] = owed.is_standing;
    diagnostics["radar_delay_s"] = filter.delay_s();
    diagnostics["doppler_scale"] = filter.doppler_scale();
    for (int axis = 0; axis < 3; ++axis) {
      const std::string name(1, "xyz"[axis]);
      diagnostics["gyroscope_bias_rad_per_s." + name] =
          filter.state().gyroscope_bias_rad_per_s[axis];
      diagnostics["accelerometer_bias_m_per_s2." + name] =
          filter.state().accelerometer_bias_m_per_s2[axis];
      if (const auto& own_m_per_s = owed.support.own_m_per_s)
        diagnostics["doppler_velocity_m_per_s." + name] = (*own_m_per_s)[axis];
    }
    for (int i = 0; i < names_.size(); ++i) {
      diagnostics["mounting_error_deg." + names_[i]] =
          RadToDeg(filter.MountingErrorRad(i).norm());
    }
  }

  RgbImage DrawKeyScans() {
    drawing::Canvas canvas = drawing::Canvas::TopView(/*range_m=*/80);
    for (int i = 0; i < names_.size(); ++i) {
      const Isometry3d body_from_radar =
          imu_from_body_.inverse() * mountings_[i].imu_from_radar;
      for (const Eigen::Vector3d& point_m : tracker().KeyTargets(i)) {
        canvas.Point((body_from_radar * point_m).head<2>(),
                     i == 0 ? drawing::kOrange : drawing::kBlue);
      }
    }
    canvas.Legend(names_[0], drawing::kOrange);
    if (names_.size() > 1) canvas.Legend("other radars", drawing::kBlue);
    return canvas.Finish("Targets of the key scans");
  }

  const RadarInertialOptions options_;
  const RunContext context_;
  const Sensor imu_sensor_;
  const Isometry3d imu_from_body_;
  // Of the radars, the primary one first.
  std::vector<std::string> names_;
  std::vector<Mounting> mountings_;
  inertial::ImuBuffer imu_;
  std::optional<Tracker> tracker_;
  // By stamp and radar.
  std::map<std::pair<int64_t, int>, Frame> waiting_;
  std::deque<Owed> owed_;
  // Of scans that are later than all of the primary radar's.
  Support unclaimed_;
  Support since_last_end_;
  bool was_still_ = false;
  bool is_lost_ = false;
  std::optional<int64_t> last_end_ns_;
  std::optional<Isometry3d> world_from_body_;
};

const bool kRegistered =
    RegisterMethod(DefineMethod<RadarInertial, RadarInertialOptions>({
        .name = "radar-inertial",
        .summary = "An IMU, Doppler and key scans in one smoothing filter",
        .inputs =
            {{.kind = Sensor::AUTOMOTIVE_RADAR, .required = false, .all = true},
             {.kind = Sensor::IMU, .gyroscope_suffices = true},
             {.kind = Sensor::RADAR_4D, .required = false, .all = true}},
    }));

}  // namespace
}  // namespace odobench::radar_inertial
