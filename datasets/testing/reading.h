// Reads recordings as the harness does, for tests. What must not fail stops the
// test program, after printing the cause.

#ifndef DATASETS_TESTING_READING_H_
#define DATASETS_TESTING_READING_H_

#include <filesystem>
#include <string>
#include <vector>

#include "Eigen/Core"
#include "datasets/api/search.h"
#include "gmock/gmock.h"

namespace odobench {

// The one sequence at `paths`.
Sequence FindOnly(const std::vector<std::filesystem::path>& paths,
                  const SearchOptions& options = {});

const Stream& StreamNamed(const Sequence& sequence, const std::string& sensor);

// In the sequence's order.
std::vector<std::string> DefaultSensors(const Sequence& sequence);

// Every frame, each checked against odometry.proto. `notes` may be null.
absl::StatusOr<std::vector<Frame>> TryReadFrames(
    const Sequence& sequence, const std::string& sensor,
    std::vector<std::string>* notes = nullptr);
std::vector<Frame> ReadFrames(const Sequence& sequence,
                              const std::string& sensor);

std::filesystem::path FileOf(const Sequence& sequence,
                             const std::string& sensor, int frame);

// In the sensor's frame.
Eigen::Vector3d PointOf(const Frame& frame, int index);
Eigen::Vector3d BrightestPoint(const Frame& frame, const Sensor& radar);

// The truth's last position, in the frame of its first pose.
Eigen::Vector3d TrueTravel(const Sequence& sequence);

// Matches a vector within `tolerance` of (x, y, z).
testing::Matcher<Eigen::Vector3d> IsNear(double x, double y, double z,
                                         double tolerance);

}  // namespace odobench

#endif  // DATASETS_TESTING_READING_H_
