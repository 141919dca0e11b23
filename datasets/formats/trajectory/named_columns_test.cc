// Truth from anywhere: one drive, written in the ways that people have it.

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "datasets/formats/trajectory/trajectory_file.h"
#include "modules/common/geometry.h"
#include "tools/testing/testing.h"

namespace odobench {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr int kRows = 60;
constexpr double kDeg = RadToDeg(1);
constexpr Geodetic kOrigin = {48, 11, 500};
// The lengths of a degree there, from WGS 84's radii of curvature.
constexpr double kMetresPerDegNorth = 111199.05;
constexpr double kMetresPerDegEast = 74631.20;

// One instant of a drive along a bend, at 4 Hz.
struct Row {
  explicit Row(int i)
      : yaw(0.03 * i),
        t(1.7e9 + i / 4.0),
        x(20 * std::sin(yaw)),
        y(20 - 20 * std::cos(yaw)),
        z(0.01 * i),
        q(pose().linear()) {}

  Eigen::Isometry3d pose() const {
    return MakePose({x, y, z}, roll, pitch, yaw);
  }
  double lat() const { return 48 + y / kMetresPerDegNorth; }
  double lon() const { return 11 + x / kMetresPerDegEast; }
  double sec() const { return std::floor(t); }
  double fraction() const { return t - sec(); }

  double roll = 0.02;
  double pitch = -0.016;
  double yaw;
  double t;
  double x;
  double y;
  double z;
  Eigen::Quaterniond q;
};

using Numbers = std::vector<double>;
using Columns = std::function<Numbers(const Row&)>;

std::vector<std::string> Lines(const Columns& columns) {
  std::vector<std::string> lines(kRows);
  for (int i = 0; i < kRows; ++i) {
    lines[i] = absl::StrJoin(
        columns(Row(i)), ",",
        [](std::string* s, double n) { absl::StrAppendFormat(s, "%.15g", n); });
  }
  return lines;
}

absl::StatusOr<TrajectoryFile> Read(const std::string& header,
                                    const std::vector<std::string>& lines,
                                    const TrajectoryFileOptions& options = {}) {
  return ParseTrajectory(header + "\n" + absl::StrJoin(lines, "\n") + "\n",
                         "f.csv", options);
}

void ExpectDrive(const absl::StatusOr<TrajectoryFile>& file,
                 bool positions_only = false) {
  ASSERT_OK(file);
  ASSERT_EQ(file->poses.size(), kRows);
  EXPECT_EQ(file->format == TrajectoryFormat::kPositions, positions_only);
  for (int i = 0; i < kRows; ++i) {
    const auto& [stamp_ns, pose] = file->poses[i];
    const Eigen::Isometry3d error = Row(i).pose().inverse() * pose;
    ASSERT_EQ(stamp_ns, 1'700'000'000'000'000'000 + i * 250'000'000LL);
    ASSERT_LT(error.translation().norm(), 1e-3) << i;
    ASSERT_TRUE(positions_only || RotationLog(error.linear()).norm() < 1e-4)
        << i;
  }
}

Numbers Tum(const Row& r) {
  return {r.t, r.x, r.y, r.z, r.q.x(), r.q.y(), r.q.z(), r.q.w()};
}

Numbers WFirst(const Row& r) {
  return {r.t, r.x, r.y, r.z, r.q.w(), r.q.x(), r.q.y(), r.q.z()};
}

Numbers Euler(const Row& r) {
  return {r.t, r.x, r.y, r.z, r.roll, r.pitch, r.yaw};
}

Numbers EulerDegrees(const Row& r) {
  return {r.t, r.x, r.y, r.z, kDeg * r.roll, kDeg * r.pitch, kDeg * r.yaw};
}

Numbers Fix(const Row& r) { return {r.t, r.lat(), r.lon(), 500 + r.z}; }

// As an INS has it: degrees, with the nose up and clockwise from north.
Numbers Ins(const Row& r) {
  return {r.t,           r.lat(),         r.lon(),          500 + r.z,
          kDeg * r.roll, -kDeg * r.pitch, 90 - kDeg * r.yaw};
}

Columns Split(double per_second) {
  return [=](const Row& r) {
    Numbers numbers = Tum(r);
    numbers[0] = r.fraction() * per_second;
    numbers.insert(numbers.begin(), r.sec());
    return numbers;
  };
}

Columns Ecef(bool turn_orientations) {
  return [=](Row r) {
    const Eigen::Isometry3d pose = EcefFromEnu(kOrigin) * r.pose();
    r.x = pose(0, 3);
    r.y = pose(1, 3);
    r.z = pose(2, 3);
    if (turn_orientations) r.q = pose.linear();
    return Tum(r);
  };
}

TEST(NamedColumns, MeanTheSameInAHeaderAndInTheOption) {
  const std::vector<std::pair<std::string, Columns>> forms = {
      {"time,x,y,z,qw,qx,qy,qz", WFirst},
      {"time,x,y,z,roll,pitch,yaw", Euler},
      {"time,x,y,z,roll,pitch,yaw", EulerDegrees},
      {"t,PosX,PosY,PosZ,Roll (deg),Pitch (deg),Yaw (deg)", EulerDegrees},
      {"sec,nsec,x,y,z,qx,qy,qz,qw", Split(1e9)},
      {"tv_sec,tv_usec,x,y,z,qx,qy,qz,qw", Split(1e6)},
      {"header.stamp.sec,header.stamp.nanosec,transform.translation.x,"
       "transform.translation.y,transform.translation.z,transform.rotation.x,"
       "transform.rotation.y,transform.rotation.z,transform.rotation.w",
       Split(1e9)},
      {"time,lat,lon,alt,roll,pitch,heading", Ins},
      {"time,lat,lon,alt,roll,pitch,yaw", Ins},
      {"time,lat,lon,alt,roll,pitch,yaw_ned_deg", Ins},
      {"time,ecef_x,ecef_y,ecef_z,qx,qy,qz,qw", Ecef(true)},
      {"time,x,y,z,qx,qy,qz,qw_enu", Ecef(false)},
      {"time,vel_east,northing,easting,down,roll,pitch,yaw",
       [](const Row& r) -> Numbers {
         return {r.t, 7, r.y, r.x, -r.z, r.roll, -r.pitch, kPi / 2 - r.yaw};
       }},
      {"time,x [mm],y [mm],z_mm,roll,pitch,yaw", [](const Row& r) -> Numbers {
         return {r.t, 1e3 * r.x, 1e3 * r.y, 1e3 * r.z, r.roll, r.pitch, r.yaw};
       }}};
  for (const auto& [names, columns] : forms) {
    SCOPED_TRACE(names);
    ExpectDrive(Read(names, Lines(columns)));
    ExpectDrive(Read("", Lines(columns), {.columns = names}));
  }
}

TEST(NamedColumns, FixesBecomeLocalMetres) {
  const auto file = Read("time,latitude,longitude,altitude", Lines(Fix));
  ExpectDrive(file, /*positions_only=*/true);
  EXPECT_THAT(file->notes, ElementsAre(HasSubstr("of latitude 48.000000")));
  ExpectDrive(Read("time,lon_std,lon,lat,height,sats,mode,hdop",
                   Lines([](const Row& r) -> Numbers {
                     return {r.t, 0.1, r.lon(), r.lat(), 500 + r.z, 9, 4, 1};
                   })),
              /*positions_only=*/true);
}

TEST(NamedColumns, WhatIsLeftOutOrMissingIsSaid) {
  EXPECT_THAT(Read("", Lines(Tum), {.columns = "time,x,y,zz,_"})->notes,
              ElementsAre(HasSubstr("left out: 'zz'"), HasSubstr("no height")));
  const auto error = [](const char* names) {
    return ErrorOf(Read("", Lines(Tum), {.columns = names}));
  };
  EXPECT_THAT(error("time,x"), HasSubstr("no position"));
  EXPECT_THAT(error("time,x,y,z,qx,qy,qz,qww1a"), HasSubstr("an orientation"));
  EXPECT_THAT(error("t,x,y,z,_,_,_,_,_"), HasSubstr("9 names for rows of 8"));
  EXPECT_THAT(ErrorOf(Read("time,a,b,theta", {"0.1,1,2,3"})),
              HasSubstr("names an angle"));
}

TEST(BareColumns, AreGuessedAloud) {
  const std::vector<std::pair<std::string, Columns>> forms = {
      {"seconds and nanoseconds", Split(1e9)},
      {"seconds and microseconds", Split(1e6)},
      {"same axes as the positions", Ecef(true)},
      {"different worlds", Ecef(false)},
      {"first 8 columns", [](const Row& r) {
         Numbers numbers = Tum(r);
         numbers.resize(13, 0.5);
         return numbers;
       }}};
  for (const auto& [note, columns] : forms) {
    SCOPED_TRACE(note);
    const auto file = Read("", Lines(columns));
    ExpectDrive(file);
    EXPECT_THAT(file->notes, Contains(HasSubstr(note)));
  }
  EXPECT_THAT(Read("", Lines(WFirst))->notes,
              ElementsAre(HasSubstr("w first")));
  EXPECT_THAT(Read("", Lines(Tum))->notes, testing::IsEmpty());
}

TEST(BareColumns, OfAWalkerWhoTurnsAgainstTheWayRaiseNoDoubt) {
  const auto walk = [](const Row& r) -> Numbers {
    const double yaw = 1.4 * r.yaw;
    return {r.t, 6 * std::sin(yaw - 1.2), 4 * std::cos(yaw - 1.2), 0, 0,
            0,   std::sin(yaw / 2),       std::cos(yaw / 2)};
  };
  EXPECT_THAT(Read("", Lines(walk))->notes, testing::IsEmpty());
}

TEST(BareColumns, ThatAreAmbiguousNameTheOption) {
  const auto without_z = [](double start_s) {
    return Lines([=](const Row& r) -> Numbers {
      return {r.t - start_s, r.x, r.y, r.q.x(), r.q.y(), r.q.z(), r.q.w()};
    });
  };
  for (const auto& [cause, lines] :
       {std::pair("latitude and longitude", Lines(Fix)),
        std::pair("looks like stamps", Lines(Euler)),
        std::pair("looks like stamps", without_z(0)),
        std::pair("looks like stamps", without_z(1.7e9))}) {
    EXPECT_THAT(
        ErrorOf(Read("", lines)),
        AllOf(HasSubstr("f.csv"), HasSubstr(cause), HasSubstr("--columns")));
  }
}

TEST(BareColumns, ANorthingAsLargeAsTheEarthsRadiusIsNotEcef) {
  EXPECT_FALSE(Read("", Lines([](const Row& r) -> Numbers {
                      return {r.t, 320000 + r.x, 6370000 + r.y, 40 + r.z};
                    }))
                   ->origin);
}

TEST(EulerAngles, ThatWereNeverWrappedAreStillRadians) {
  ExpectDrive(Read("time,x,y,z,roll,pitch,yaw", Lines([](Row r) {
                     r.yaw += 4 * kPi;
                     return Euler(r);
                   })));
}

TEST(BadRows, AreNotSortedIntoAnotherPartOfThePath) {
  std::vector<std::string> lines = Lines(Tum);
  lines.insert(lines.begin() + 50, "1700000002.1,20,18,0.5,0,0,0,1");
  ExpectDrive(Read("", lines));
  const auto stepped = Read("", Lines([](Row r) {
                              if (r.yaw > 1) r.t -= 5.1;
                              return Tum(r);
                            }));
  ExpectDrive(stepped);
  EXPECT_THAT(stepped->notes, ElementsAre(HasSubstr("back")));
}

TEST(BadRows, CostOnlyThemselves) {
  for (const int place : {0, 30, kRows}) {
    for (const char* bad :
         {"1700000100,nan,nan,nan,nan,nan,nan,nan", "1700000100,1,2,3,0,0,0,0",
          "1700000100,,,,,,,", "1700000100,1,2", "1700000100,1,2,3,0,0,0,1,5",
          "1x7,1,2,3,0,0,0,1"}) {
      SCOPED_TRACE(absl::StrCat(bad, " at ", place));
      std::vector<std::string> lines = Lines(Tum);
      lines.insert(lines.begin() + place, bad);
      const auto file = Read("", lines, {.drop_bad_rows = true});
      ExpectDrive(file);
      EXPECT_THAT(file->notes, ElementsAre(AllOf(
                                   HasSubstr(absl::StrCat("f.csv:", place + 2)),
                                   HasSubstr("unreadable: 1"))));
      EXPECT_FALSE(Read("", lines).ok());
    }
  }
  std::vector<std::string> fixes = Lines(Fix);
  fixes.insert(fixes.begin(), "1699999999,0,0,0");
  ExpectDrive(Read("t,lat,lon,alt", fixes, {.drop_bad_rows = true}), true);
}

}  // namespace
}  // namespace odobench
