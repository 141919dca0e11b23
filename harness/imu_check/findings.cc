#include "harness/imu_check/findings.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "datasets/corrections/corrections.h"
#include "modules/common/geometry.h"
#include "modules/common/statistics.h"

namespace odobench::imu_check {
namespace {

// Offsets that differ by less are one.
constexpr double kSameOffsetS = 0.08;
// At 20 m, this smears a sweep by a third of a metre.
constexpr double kHarmfulTurnDeg = 1;

// A drive on a road hardly suffers from less.
constexpr double kSlightOffsetS = 0.1;
constexpr double kSlightMisfitDeg = 0.5;

// The faults of one sensor share a diagnosis, since one entry mends them.
struct Findings {
  void Add(const std::string& fault, const std::string& sentence) {
    if (std::ranges::count(faults, fault) == 0) faults.push_back(fault);
    sentences.push_back(sentence);
  }

  void Report(const Sequence& sequence, const Stream& stream,
              RunResult& result) const {
    if (faults.empty()) return;
    std::string entry = DescribeCorrection(sequence, stream, clock_offset_ns,
                                           true_body_from_body, fields);
    if (!entry.empty()) entry = "\n" + entry.substr(0, entry.size() - 1);
    Diagnosis& diagnosis = *result.add_diagnoses();
    diagnosis.set_fault(absl::StrJoin(faults, "+"));
    diagnosis.set_explanation(absl::StrJoin(sentences, " ") + entry);
  }

  std::vector<std::string> faults;
  std::vector<std::string> sentences;
  int64_t clock_offset_ns = 0;
  Eigen::Isometry3d true_body_from_body = Eigen::Isometry3d::Identity();
  own::SensorDescription fields;
};

std::string Ahead(double offset_s) {
  return absl::StrFormat("%.3f s %s", std::abs(offset_s),
                         offset_s > 0 ? "ahead of" : "behind");
}

void AddClock(int64_t offset_ns, const RunResult& result, Findings& findings) {
  const bool is_calibrated_alike =
      result.calibration().clock_offset_ns() != 0 &&
      std::abs(NsToSeconds(result.calibration().clock_offset_ns() -
                           offset_ns)) < kSameOffsetS;
  std::string sentence = absl::StrCat(
      "The IMU's clock is ", Ahead(NsToSeconds(offset_ns)), " the scans'.");
  if (is_calibrated_alike) {
    sentence += " So is the truth's, and the calibration's entry mends both.";
  } else {
    findings.clock_offset_ns = -offset_ns;
    if (result.has_scores() && !result.has_calibration())
      sentence +=
          " If the truth's is too, --calibrate moves the scans instead.";
  }
  findings.Add("imu-clock", sentence);
}

void AddScale(double scale, Findings& findings) {
  std::string sentence =
      absl::StrFormat("Its rates are %.3g times the true ones.", 1 / scale);
  if (scale == DegToRad(1)) {
    sentence = "The IMU's rates are in degrees a second.";
    findings.fields.mutable_imu()->set_angular_unit(own::Imu::DEG_PER_S);
  } else if (scale == RadToDeg(1)) {
    sentence = "The IMU's rates are in radians, but are read as degrees.";
    findings.fields.mutable_imu()->set_angular_unit(own::Imu::RAD_PER_S);
  }
  findings.Add("imu-units", sentence);
}

void AddMounting(const Eigen::Matrix3d& correction, bool has_open_angle,
                 const Sensor& imu, const RunResult& result,
                 Findings& findings) {
  const Eigen::Vector3d turn_rad = RotationLog(correction);
  // Without a negative zero.
  const Eigen::Array3d axis =
      (100 * turn_rad.normalized().array()).round() / 100 + 0.0;
  std::string sentence = absl::StrFormat(
      "Against the scanning sensor, the IMU is turned by %.0f degrees from its "
      "mounting, about the body's (%g, %g, %g).",
      RadToDeg(turn_rad.norm()), axis.x(), axis.y(), axis.z());
  if (has_open_angle)
    sentence += " The motion has one axis only: check the angle about it.";
  if (result.sensor_kind() != Sensor::LIDAR && correction(2, 2) < -0.9)
    sentence += " A radar that is read as its mirror image looks the same.";
  findings.Add("imu-mounting", sentence);
  // The IMU stays in its place.
  const Eigen::Vector3d position_m =
      FromProto(imu.body_from_sensor()).translation();
  findings.true_body_from_body.linear() = correction;
  findings.true_body_from_body.translation() =
      position_m - correction * position_m;
}

void AddDisagreement(const Disagreement& disagreement, const Sensor& imu,
                     const RunResult& result, Findings& findings) {
  const double before_deg = RadToDeg(disagreement.as_described.rad);
  if (!disagreement.explanation) {
    findings.Add(
        "imu-unrelated",
        absl::StrFormat("The gyroscope differs from the scans' own rotation by "
                        "%.2f degrees a step, and no clock offset, mounting or "
                        "unit explains that. Is it of this recording?",
                        before_deg));
    return;
  }
  const Explanation& found = *disagreement.explanation;
  if (found.offset_ns != 0) AddClock(found.offset_ns, result, findings);
  if (found.scale != 1) AddScale(found.scale, findings);
  if (found.correction)
    AddMounting(*found.correction, found.has_open_angle, imu, result, findings);
  if (found.is_mirrored) {
    findings.Add(
        "imu-mirrored",
        "The IMU's axes and the scans' are of opposite hands, which no "
        "mounting mends: an axis has the wrong sign, or two are swapped.");
  }
  if (const std::optional<DopplerMisfit>& misfit = disagreement.by_doppler) {
    findings.sentences.push_back(absl::StrFormat(
        "Mended, the IMU is within %.2f m/s^2 of what the Doppler shows, not "
        "%.2f.",
        misfit->mended_m_per_s2, misfit->as_described_m_per_s2));
    return;
  }
  findings.sentences.push_back(absl::StrFormat(
      "Mended, the gyroscope is within %.2f degrees a step of the scans' own "
      "rotation%s.",
      RadToDeg(found.misfit.rad),
      std::isfinite(before_deg) ? absl::StrFormat(", not %.2f", before_deg)
                                : ""));
}

// Such as the delay of a unit's own filter.
bool IsSlightLag(const Disagreement& disagreement) {
  const std::optional<Explanation>& found = disagreement.explanation;
  return found && found->scale == 1 && !found->correction &&
         !found->is_mirrored &&
         std::abs(NsToSeconds(found->offset_ns)) < kSlightOffsetS &&
         RadToDeg(disagreement.as_described.rad) < kSlightMisfitDeg;
}

// Gravity dominates the forces, so their size is steady and near 9.8.
void AddForces(const Record& record, Findings& findings) {
  if (record.num_forces == 0) return;
  const double mean = record.force_sum_m_per_s2 / record.num_forces;
  const bool is_steady =
      record.force_sum_m2_per_s4 / record.num_forces < 1.1 * mean * mean;
  const std::string size =
      absl::StrFormat("The IMU's accelerations are about %.2f m/s^2", mean);
  if (is_steady && mean > 0.85 && mean < 1.3) {
    findings.Add("imu-units", size + ", so they are in g.");
    findings.fields.mutable_imu()->set_force_unit(own::Imu::G);
  } else if (mean > 85 && mean < 130) {
    findings.Add("imu-units", size + ", so they are wrongly read as in g.");
    findings.fields.mutable_imu()->set_force_unit(own::Imu::M_PER_S2);
  } else if (mean < 5) {
    findings.Add("imu-without-gravity",
                 size +
                     ": gravity has been taken out. Record the raw readings, "
                     "or use the gyroscope alone.");
    findings.fields.mutable_imu()->set_gyroscope_only(true);
  }
}

// What a tenth of the sweeps exceed.
double FastTurnInSweepDeg(const Record& record, const Sensor& lidar) {
  const int64_t half_ns = SecondsToNs(0.5 / lidar.rate_hz());
  std::vector<double> turns_rad;
  for (const int64_t stamp_ns : record.scan_stamps_ns) {
    if (!record.turns) break;
    if (const auto turn =
            record.turns->Between(stamp_ns - half_ns, stamp_ns + half_ns))
      turns_rad.push_back(turn->norm());
  }
  if (turns_rad.empty()) return 0;
  return RadToDeg(Quantile(std::move(turns_rad), 0.9));
}

}  // namespace

void ReportOutages(const Record& record, RunResult& result) {
  const auto warn = [&](const Failure& failure, const char* what) {
    if (failure.steps == 0) return;
    result.add_warnings(absl::StrFormat(
        "sensor '%s' has %s for %.2f s in all, in %d of the %d steps, first "
        "%.1f s after the start",
        record.imu, what, failure.total_s, failure.steps,
        record.scan_stamps_ns.size() - 1, failure.first_at_s));
  };
  warn(record.gaps, "gaps");
  warn(record.saturation, "a saturated axis");
  const auto found = result.mean_diagnostics().find("imu_clock_ahead_s");
  if (found == result.mean_diagnostics().end() ||
      std::abs(found->second) < kSameOffsetS)
    return;
  result.add_warnings(
      absl::StrCat(result.base_method(), " found the IMU's clock ",
                   Ahead(found->second), " the scans', and allowed for that"));
}

void ReportImu(const Sequence& sequence, const Stream& imu,
               const Record& record,
               const std::optional<Disagreement>& disagreement,
               RunResult& result) {
  Findings findings;
  if (disagreement && IsSlightLag(*disagreement)) {
    const int64_t offset_ns = disagreement->explanation->offset_ns;
    result.add_warnings(
        absl::StrFormat("the clock of sensor '%s' seems %s the scans'; "
                        "clock_offset_s: %.3f in its "
                        "description may help",
                        record.imu, Ahead(NsToSeconds(offset_ns)),
                        NsToSeconds(imu.clock_offset_ns() - offset_ns)));
  } else if (disagreement) {
    AddDisagreement(*disagreement, imu.sensor(), result, findings);
  }
  AddForces(record, findings);
  findings.Report(sequence, imu, result);
}

void ReportUntimedSweeps(const Sequence& sequence, const Stream& lidar,
                         const Record& record, RunResult& result) {
  const UntimedSweeps& untimed = record.untimed;
  if (2 * untimed.count <= std::ssize(record.scan_stamps_ns)) return;
  const double turn_deg = FastTurnInSweepDeg(record, lidar.sensor());
  if (turn_deg < kHarmfulTurnDeg) return;
  Findings findings;
  findings.Add(
      "no-point-times",
      absl::StrFormat(
          "The points have no times, so the IMU cannot undo turns of %.1f "
          "degrees "
          "within a sweep. Record their times, or give the lidar's "
          "sweep_start_deg, "
          "clockwise and stamp_fraction in the description, or deskewed.",
          turn_deg));
  if (std::min<double>(std::abs(untimed.start_sum),
                       std::abs(untimed.clockwise_lead)) >
      0.75 * untimed.count) {
    findings.sentences.emplace_back(
        "The entry guesses the first two from the points' order.");
    own::Lidar& fields = *findings.fields.mutable_lidar();
    fields.set_sweep_start_deg(
        std::round(RadToDeg(std::arg(untimed.start_sum))));
    fields.set_clockwise(untimed.clockwise_lead > 0);
  }
  findings.Report(sequence, lidar, result);
}

}  // namespace odobench::imu_check
