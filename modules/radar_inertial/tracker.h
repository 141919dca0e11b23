// Corrects the filter by one scan after another, and keeps the key scans.

#ifndef MODULES_RADAR_INERTIAL_TRACKER_H_
#define MODULES_RADAR_INERTIAL_TRACKER_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "modules/api/run_context.h"
#include "modules/common/inertial/imu_buffer.h"
#include "modules/radar_inertial/doppler.h"
#include "modules/radar_inertial/filter.h"

namespace odobench::radar_inertial {

// What some scans gave.
struct Support {
  void Add(const Support& other);

  int targets = 0;
  int inliers = 0;
  double matched = 0;
  // Scans with enough inliers; those of them that show no motion; and scans
  // that contradict the IMU.
  int fitting_scans = 0;
  int still_scans = 0;
  int contrary_scans = 0;
  // Of one scan, by its Doppler alone, along its radar's axes. Add leaves it.
  std::optional<Eigen::Vector3d> own_m_per_s;
};

class Tracker {
 public:
  // `imu` must outlive the tracker.
  Tracker(const RadarInertialOptions& options, const inertial::ImuNoise& noise,
          const std::vector<Mounting>& mountings,
          const Eigen::Isometry3d& imu_from_body,
          const inertial::ImuBuffer& imu, int64_t start_ns,
          StageTimes* stage_times);

  // When a scan was taken, on the IMU's clock.
  int64_t TimeOf(int64_t stamp_ns) const;

  // Stays, if the time has passed. Returns false if all was lost on the way.
  bool MoveTo(int64_t time_ns);
  Support AddScan(int radar, int64_t stamp_ns, const RadarTargets& targets);

  // Each key scan's targets, in the radar's present frame.
  std::vector<Eigen::Vector3d> KeyTargets(int radar) const;

  Filter& filter() { return filter_; }
  int64_t now_ns() const { return now_ns_; }

 private:
  struct KeyScan {
    Viewpoint view;
    Scan targets;
  };
  struct Radar {
    bool planar = false;
    // By which the reported variances fall short of the Doppler's scatter.
    double noise_factor = 1;
    std::vector<KeyScan> keys;
    int next_key = 0;
    // Of its last scan.
    int64_t heard_ns = 0;
    int num_targets = 0;
  };

  std::vector<inertial::Interval> Around() const;
  bool MayJudgeImu(int index) const;
  VelocityFit CorrectByDoppler(int index, const Scan& scan, Viewpoint& now);
  double CorrectByMatch(int index, int key, const Scan& scan,
                        const Viewpoint& now);
  void RenewKeys(int index, const Scan& scan, const Viewpoint& now);

  const RadarInertialOptions options_;
  const Eigen::Isometry3d imu_from_body_;
  const inertial::ImuBuffer& imu_;
  StageTimes* const stage_times_;
  int64_t now_ns_;
  // Of the last scan that was not outvoted.
  int64_t agreed_ns_;
  // When the filter last took it that the body rolls.
  int64_t rolled_ns_;
  // The recent scans' squared misses of the forecast, in its sigmas.
  double surprise_ = 0;
  // Until when the scans alone set the velocity.
  int64_t distrust_ends_ns_ = INT64_MIN;
  Filter filter_;
  std::vector<Radar> radars_;
  std::vector<int64_t> key_times_ns_;
};

}  // namespace odobench::radar_inertial

#endif  // MODULES_RADAR_INERTIAL_TRACKER_H_
