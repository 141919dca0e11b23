#include "reports/store/revision_files.h"

#include <cstdint>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "datasets/formats/trajectory/trajectory_text.h"
#include "datasets/io/file.h"
#include "modules/api/status.h"
#include "modules/common/cloud/ply_writer.h"
#include "modules/common/geometry.h"
#include "reports/store/map_image.h"
#include "reports/store/stored_run.h"

namespace odobench {
namespace {

constexpr char kMapImageFile[] = "map.png";
constexpr char kMapScaleFile[] = "map.yaml";
constexpr int kMostPixelsASide = 6000;
constexpr uintmax_t kSpareBytes = 32 << 20;

// As ROS's map_server reads it.
std::string FormatScale(const MapImage& image) {
  return absl::StrFormat(
      "image: %s\nresolution: %.6f\norigin: [%.3f, %.3f, 0.0]\nnegate: 0\n"
      "occupied_thresh: 0.65\nfree_thresh: 0.196\n",
      kMapImageFile, image.pixel_m, image.left_m, image.bottom_m);
}

// The earlier stamp, and then a TUM row of the later body in the earlier.
std::string FormatLoops(const Revision& revision) {
  std::string text;
  for (const LoopClosure& loop : revision.loops()) {
    absl::StrAppend(&text, FormatStamp(loop.earlier_stamp_ns()), " ",
                    FormatTum({{loop.later_stamp_ns(),
                                FromProto(loop.earlier_from_later())}}));
  }
  return text;
}

}  // namespace

absl::Status StoreRevision(const Revision& revision,
                           const std::filesystem::path& folder) {
  absl::Status status;
  const auto store = [&](const char* name, const std::string& bytes) {
    status.Update(WriteFileAtomically(folder / name, bytes));
  };
  if (!revision.trajectory().empty()) {
    store(kRevisedFile,
          FormatTum(ToTrajectory(std::vector(revision.trajectory().begin(),
                                             revision.trajectory().end()))));
  }
  if (!revision.loops().empty()) store(kLoopsFile, FormatLoops(revision));
  return status;
}

absl::Status StoreMap(const MapPoints& map, Sensor::Kind kind,
                      const std::filesystem::path& folder) {
  if (map.xyz_m().empty()) return absl::OkStatus();
  std::vector<std::pair<const char*, std::string>> files;
  if (kind == Sensor::SPINNING_RADAR) {
    const MapImage image = DrawMap(map, kind, kMostPixelsASide);
    files = {{kMapImageFile, image.png}, {kMapScaleFile, FormatScale(image)}};
  }
  files.emplace_back(kMapFile, cloud::PlyWriter::Bytes(map));
  RETURN_IF_ERROR(MakeFolders(folder));
  for (const auto& [name, bytes] : files) {
    std::error_code unknown;
    if (const auto space = std::filesystem::space(folder, unknown);
        !unknown && space.available < bytes.size() + kSpareBytes) {
      return FileError(name, "not written, as it would leave under ",
                       kSpareBytes >> 20, " MB of the disk for other results");
    }
    RETURN_IF_ERROR(WriteFileAtomically(folder / name, bytes));
  }
  return absl::OkStatus();
}

bool RemoveMap(const std::filesystem::path& folder) {
  bool any = false;
  std::error_code ignored;
  for (const char* name : {kMapFile, kMapImageFile, kMapScaleFile})
    any |= std::filesystem::remove(folder / name, ignored);
  return any;
}

}  // namespace odobench
