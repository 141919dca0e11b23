#include "modules/api/checked_odometry.h"

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "modules/api/spelling.h"
#include "modules/api/status.h"
#include "modules/api/validation.h"

namespace odobench {
namespace {

class CheckedOdometry : public Odometry {
 public:
  CheckedOdometry(std::unique_ptr<Odometry> odometry, const Rig& rig,
                  Sensor::Kind assisting_kind)
      : odometry_(std::move(odometry)),
        primary_name_(rig.sensors(0).name()),
        assisting_kind_(assisting_kind) {
    for (const Sensor& sensor : rig.sensors()) {
      sources_[sensor.name()].sensor = sensor;
    }
  }

  absl::StatusOr<std::vector<Estimate>> AddFrame(Frame frame) override {
    if (flushed_) return InvalidInput("a frame was added after the flush");
    const auto found = sources_.find(frame.sensor());
    if (found == sources_.end()) {
      return UnknownName("sensor", frame.sensor(), Keys(sources_));
    }
    Source& source = found->second;
    RETURN_IF_ERROR(ValidateFrame(frame, source.sensor));
    if (source.last_stamp_ns && frame.stamp_ns() <= *source.last_stamp_ns) {
      return InvalidInput("the stamp ", frame.stamp_ns(),
                          " ns is not after the previous frame's, ",
                          *source.last_stamp_ns, " ns");
    }
    source.last_stamp_ns = frame.stamp_ns();
    if (frame.sensor() == primary_name_) {
      owed_stamps_ns_.push_back(frame.stamp_ns());
    } else if (source.sensor.kind() != assisting_kind_) {
      return std::vector<Estimate>();
    }
    return Check(odometry_->AddFrame(std::move(frame)));
  }

  absl::StatusOr<std::vector<Estimate>> Flush() override {
    if (std::exchange(flushed_, true)) return std::vector<Estimate>();
    ASSIGN_OR_RETURN(auto estimates, Check(odometry_->Flush()));
    if (!owed_stamps_ns_.empty()) {
      return InvalidInput("the method gave no estimate for its last ",
                          owed_stamps_ns_.size(), " scans");
    }
    return estimates;
  }

 private:
  struct Source {
    Sensor sensor;
    std::optional<int64_t> last_stamp_ns;
  };

  absl::StatusOr<std::vector<Estimate>> Check(
      absl::StatusOr<std::vector<Estimate>> estimates) {
    if (!estimates.ok()) return estimates;
    for (const Estimate& estimate : *estimates) {
      const std::string subject =
          absl::StrCat("the method's estimate at ", estimate.stamp_ns(), " ns");
      if (owed_stamps_ns_.empty()) {
        return InvalidInput(subject, " belongs to no scan");
      }
      if (estimate.stamp_ns() != owed_stamps_ns_.front()) {
        return InvalidInput(subject, " should be for the scan at ",
                            owed_stamps_ns_.front(), " ns");
      }
      owed_stamps_ns_.pop_front();
      RETURN_IF_ERROR(Annotate(ValidateEstimate(estimate), subject));
    }
    return estimates;
  }

  const std::unique_ptr<Odometry> odometry_;
  const std::string primary_name_;
  const Sensor::Kind assisting_kind_;
  std::map<std::string, Source> sources_;
  std::deque<int64_t> owed_stamps_ns_;
  bool flushed_ = false;
};

}  // namespace

std::unique_ptr<Odometry> WithChecks(std::unique_ptr<Odometry> odometry,
                                     const Rig& rig,
                                     Sensor::Kind assisting_kind) {
  return std::make_unique<CheckedOdometry>(std::move(odometry), rig,
                                           assisting_kind);
}

}  // namespace odobench
