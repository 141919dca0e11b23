#include "harness/imu_check/watch.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "modules/api/status.h"
#include "modules/common/geometry.h"

namespace odobench::imu_check {
namespace {

void Count(double duration_s, double at_s, Failure& failure) {
  if (duration_s <= 0) return;
  if (failure.steps++ == 0) failure.first_at_s = at_s;
  failure.total_s += duration_s;
}

void Count(const PointCloud& sweep, UntimedSweeps& untimed) {
  if (sweep.ring().empty() || !sweep.time_offset_s().empty()) return;
  ++untimed.count;
  // Points that come ring by ring may have been sorted, as KITTI's are.
  int ring_changes = 0;
  for (int i = 1; i < sweep.ring_size(); ++i)
    ring_changes += sweep.ring(i) != sweep.ring(i - 1);
  if (2 * ring_changes < sweep.ring_size()) return;
  const auto bearing_rad = [&](int i) {
    return std::atan2(sweep.xyz_m(3 * i + 1), sweep.xyz_m(3 * i));
  };
  double turn_rad = 0;
  for (int last = 0, i = 1; i < sweep.ring_size(); ++i) {
    if (sweep.ring(i) != sweep.ring(0)) continue;
    turn_rad += WrapAngle(bearing_rad(i) - bearing_rad(last));
    last = i;
  }
  if (std::abs(std::abs(turn_rad) - 2 * kPi) > kPi / 4) return;
  untimed.start_sum += std::polar<double>(1, bearing_rad(0));
  untimed.clockwise_lead += turn_rad < 0 ? 1 : -1;
}

class Watcher : public Odometry {
 public:
  Watcher(std::unique_ptr<Odometry> watched, Sensor primary, const Sensor& imu,
          Record& record)
      : watched_(std::move(watched)),
        primary_(std::move(primary)),
        has_forces_(!imu.imu().gyroscope_only()),
        buffer_(imu),
        record_(record) {
    record_.imu = imu.name();
  }

  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame frame) override {
    if (frame.sensor() == record_.imu) NoteSamples(frame.imu_samples());
    if (frame.sensor() == primary_.name()) NoteScan(frame);
    return watched_->AddFrame(std::move(frame));
  }
  absl::StatusOr<std::vector<Estimate>> Flush() override {
    return watched_->Flush();
  }
  absl::StatusOr<Revision> Revise() override { return watched_->Revise(); }

 private:
  void NoteSamples(const ImuSamples& samples) {
    buffer_.Add(samples);
    if (!has_forces_) return;
    for (const ImuSample& sample : samples.samples()) {
      const Vector3& force = sample.specific_force_m_per_s2();
      const double size = std::hypot(force.x(), force.y(), force.z());
      ++record_.num_forces;
      record_.force_sum_m_per_s2 += size;
      record_.force_sum_m2_per_s4 += size * size;
    }
  }

  void NoteScan(const Frame& scan) {
    if (!primary_.lidar().deskewed())
      Count(scan.point_cloud(), record_.untimed);
    record_.scan_stamps_ns.push_back(scan.stamp_ns());
    inertial::TurnLog& log =
        record_.turns ? *record_.turns : record_.turns.emplace(scan.stamp_ns());
    const inertial::Outage outage =
        OutageOf(buffer_.Between(log.end_ns(), scan.stamp_ns()));
    const double at_s = NsToSeconds(log.end_ns() - record_.scan_stamps_ns[0]);
    Count(outage.gap_s, at_s, record_.gaps);
    Count(outage.saturated_s, at_s, record_.saturation);
    log.ExtendTo(scan.stamp_ns(), buffer_);
    buffer_.DropBefore(log.end_ns());
  }

  std::unique_ptr<Odometry> watched_;
  Sensor primary_;
  bool has_forces_;
  inertial::ImuBuffer buffer_;
  Record& record_;
};

}  // namespace

Method Watched(Method method, Record& record) {
  method.create = [create = method.create, &record](
                      const Rig& rig, const google::protobuf::Message& options,
                      const RunContext& context)
      -> absl::StatusOr<std::unique_ptr<Odometry>> {
    ASSIGN_OR_RETURN(std::unique_ptr<Odometry> odometry,
                     create(rig, options, context));
    const auto imu =
        std::ranges::find(rig.sensors(), Sensor::IMU, &Sensor::kind);
    if (imu == rig.sensors().end()) return odometry;
    return std::make_unique<Watcher>(std::move(odometry), rig.sensors(0), *imu,
                                     record);
  };
  return method;
}

}  // namespace odobench::imu_check
