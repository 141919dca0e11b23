#include "harness/reproduce/paper_table.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "modules/api/registry.h"
#include "modules/api/status.h"
#include "reports/quantity.h"

namespace odobench::reproduce {
namespace {

using reports::Cell;
using reports::Column;
using reports::TextCell;

struct Download {
  const char* dataset;
  const char* name;
  const char* files;
};

constexpr Download kDownloads[] = {
    {"oxford", "Oxford",
     "the Oxford Radar RobotCar Dataset's Navtech scans and radar odometry "
     "ground truth"},
    {"mulran", "MulRan",
     "MulRan's polar radar scans, global_pose.csv and calibration"},
    {"nuscenes", "nuScenes", "nuScenes' metadata and RADAR_FRONT sweeps"},
    {"kitti", "KITTI",
     "the KITTI odometry benchmark's Velodyne data, calibration files and "
     "ground-truth poses"}};

const Download& DownloadOf(const PublishedTable& published) {
  const Download* found =
      std::ranges::find(kDownloads, published.dataset(), &Download::dataset);
  ODOBENCH_CHECK(found != std::end(kDownloads));
  return *found;
}

// A few thousand scans make a drive; this catches clips whose truth was cut
// too.
constexpr int kFewestScansInARadarDrive = 1500;

}  // namespace

const PublishedTable& Published(const std::string& paper,
                                const std::string& key) {
  const auto& tables = reports::AllPublishedTables().tables();
  const auto found =
      std::find_if(tables.begin(), tables.end(), [&](const PublishedTable& t) {
        return t.paper() == paper && t.key() == key;
      });
  ODOBENCH_CHECK(found != tables.end());
  return *found;
}

reports::Table StartTable(const PublishedTable& published) {
  reports::Table table = {
      .title = absl::StrCat(published.citation(), ": ", published.title()),
      .caption = absl::StrCat("Published figures: ", published.source(), "."),
      .columns = {{"Row", "", Column::Kind::kKey},
                  {"Figures", "", Column::Kind::kKey}},
      .notes = {published.notes().begin(), published.notes().end()},
      .sortable = false};
  if (published.segment_step_frames() > 0) {
    absl::StrAppend(
        &table.caption,
        " Drift is over segments of 100, 200 … 800 m with a step of ",
        published.segment_step_frames(), ".");
  }
  for (const PublishedTable::Column& column : published.columns()) {
    const bool shares_unit = column.unit().empty();
    table.columns.push_back(
        {column.title(), shares_unit ? published.unit() : column.unit()});
  }
  return table;
}

void AddPublishedRow(const PublishedTable::Row& row,
                     const PublishedTable& published, reports::Table* table) {
  std::vector<Cell> cells;
  for (int c = 0; c < published.columns_size(); ++c) {
    Cell& cell = cells.emplace_back();
    for (const std::string& text : reports::FiguresAt(row, c)) {
      cell.figures.push_back({text});
    }
    if (cell.figures.empty()) cell = TextCell(reports::kNoFigure);
  }
  AddRow(row, "published", std::move(cells), table);
  table->rows.back().published = true;
}

void AddRow(const PublishedTable::Row& row, const std::string& origin,
            std::vector<Cell> cells, reports::Table* table) {
  const std::string name = absl::StrCat(
      row.experiment(), row.experiment().empty() ? "" : ": ", row.label());
  cells.insert(cells.begin(), {TextCell(name), TextCell(origin)});
  cells.resize(table->columns.size());
  table->rows.push_back({std::move(cells)});
}

Cell FiguresCell(const std::vector<double>& values, int decimals) {
  Cell cell;
  for (const double value : values) {
    cell.figures.push_back({reports::FormatFigure(value, decimals)});
  }
  return cell;
}

Cell CellOf(const Results& results, const std::function<Cell()>& cell_of) {
  if (results.empty() || std::ranges::count(results, nullptr) > 0) {
    return TextCell(reports::kNoFigure);
  }
  for (const RunResult* result : results) {
    if (!Succeeded(*result)) {
      return {.figures = {{"failed"}},
              .alarming = true,
              .tooltip = result->status()};
    }
  }
  return cell_of();
}

bool IsMeasurable(const PublishedTable::Row& row) {
  return FindMethod(row.method()).ok();
}

Entry EntryOf(const PublishedTable::Row& row) {
  return {row.method(), {row.options().begin(), row.options().end()}};
}

std::vector<const Sequence*> UsableSequences(const PublishedTable& published,
                                             const Inputs& inputs) {
  std::vector<const Sequence*> usable;
  for (const Sequence& sequence : inputs.sequences) {
    const bool has_sensor =
        std::ranges::any_of(sequence.streams(), [&](const Stream& stream) {
          return stream.is_default() &&
                 stream.sensor().kind() == published.sensor_kind();
        });
    // Damaged truth is to fail its runs, not to pass unnoticed.
    const bool has_truth =
        !sequence.truth().poses().empty() || !sequence.truth().error().empty();
    if (sequence.dataset() == published.dataset() && has_sensor && has_truth) {
      usable.push_back(&sequence);
    }
  }
  return usable;
}

bool IsWhole(const Sequence& sequence) {
  return !sequence.simulated() && !sequence.partial() &&
         std::ranges::none_of(sequence.streams(), [](const Stream& stream) {
           return stream.is_default() &&
                  stream.sensor().kind() == Sensor::SPINNING_RADAR &&
                  stream.frames_size() < kFewestScansInARadarDrive;
         });
}

std::string NeedsLabel(const PublishedTable& published) {
  return absl::StrCat("needs ", DownloadOf(published).name);
}

std::string NeedsNote(const PublishedTable& published,
                      const std::string& what) {
  return absl::StrCat("To reproduce it, download ", DownloadOf(published).files,
                      " for ", what, ".");
}

}  // namespace odobench::reproduce
