#include "reports/leaderboard/leaderboard.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "modules/api/sensor_traits.h"
#include "reports/leaderboard/leaderboard_notes.h"
#include "reports/store/comparability.h"

namespace odobench::reports {
namespace {

constexpr char kIntervalTitle[] = "95 % interval";

// Quantities that share a column, as translation and rotation do in papers.
using Group = std::vector<const Quantity*>;
using ValueOf = std::function<std::optional<double>(const Quantity&)>;

// The first group, and the others that have a figure.
std::vector<Group> Present(std::vector<Group> groups, const Ranking& ranking,
                           const std::vector<PublishedRow>& published) {
  const auto is_absent = [&](const Group& group) {
    return std::none_of(published.begin(), published.end(),
                        [&](const PublishedRow& row) {
                          return row.means.contains(group[0]);
                        }) &&
           std::none_of(ranking.columns.begin(), ranking.columns.end(),
                        [&](const SequenceColumn& column) {
                          return HasQuantity(column, *group[0]);
                        });
  };
  groups.erase(std::remove_if(groups.begin() + 1, groups.end(), is_absent),
               groups.end());
  return groups;
}

// The ranking's own group comes first.
std::vector<Group> ShownGroups(const Ranking& ranking,
                               const std::vector<PublishedRow>& published) {
  if (ranking.example->hindsight()) {
    return Present({{&kAte},
                    {&kOnlineAte},
                    {&kDrift, &kRotationDrift},
                    {&kLoopPrecision},
                    {&kLoopRecall},
                    {&kCpuTime}},
                   ranking, published);
  }
  std::vector<Group> groups = {
      {&kDrift, &kRotationDrift},
      {&kRpe, &kRotationRpe},
      {&kAte},
      {&kRevisedAte},
      {&kRevisedDrift},
      {ranking.ranked_by == &kDrift ? &kUncalibratedDrift
       : ranking.ranked_by == &kRpe ? &kUncalibratedRpe
                                    : &kUncalibratedAte},
      {&kTracked},
      {&kAnees},
      {&kCpuTime},
      {&kPeakMemory}};
  if (ranking.ranked_by == &kMisfit)
    groups.insert(groups.begin(), {{&kMisfit}, {&kRevisitGap}});
  // Rows METHOD+loops say it better.
  if (ranking.example->with_loops()) {
    std::erase_if(groups, [](const Group& group) {
      return group[0] == &kRevisedAte || group[0] == &kRevisedDrift;
    });
  }
  std::ranges::stable_partition(groups, [&](const Group& group) {
    return group[0] == ranking.ranked_by;
  });
  if (TraitsOf(ranking.example->sensor_kind()).data == Frame::kRadarTargets) {
    groups.insert(groups.begin() + 2, {&kForwardRmse, &kRotationRmse});
  }
  return Present(std::move(groups), ranking, published);
}

Column GroupColumn(const Group& group) {
  return {group[0]->title,
          absl::StrJoin(group, " / ", [](std::string* out, const Quantity* q) {
            *out += q->unit;
          })};
}

// Collects the cells of a table column by column, then marks the best.
class FigureColumn {
 public:
  explicit FigureColumn(Group group) : group_(std::move(group)) {}

  Cell& Add(const ValueOf& value_of) {
    Cell& cell = cells_.emplace_back();
    std::vector<double>& badness = badness_.emplace_back();
    for (const Quantity* quantity : group_) {
      const std::optional<double> value = value_of(*quantity);
      if (!value) break;
      cell.figures.push_back({quantity->Format(*value)});
      badness.push_back(quantity->Badness(*value));
    }
    if (badness.empty()) return cell = TextCell(kNoFigure);
    cell.sort_key = badness[0];
    return cell;
  }

  void AddRun(const StoredRun* run) {
    Cell& cell = Add([&](const Quantity& quantity) {
      return run == nullptr ? std::nullopt : quantity.Of(run->result);
    });
    if (run == nullptr || Succeeded(run->result) || group_[0]->Of(run->result))
      return;
    cell = TextCell("failed");
    cell.alarming = true;
    cell.tooltip = run->result.status();
  }

  void AppendTo(Column heading, Table* table) {
    for (int figure = 0; figure < group_.size(); ++figure) MarkBest(figure);
    table->columns.push_back(std::move(heading));
    for (int r = 0; r < cells_.size(); ++r) {
      table->rows[r].cells.push_back(cells_[r]);
    }
  }

 private:
  // Figures that print alike are marked alike. None is best if all are.
  void MarkBest(int figure) {
    std::vector<int> rows;
    for (int r = 0; r < cells_.size(); ++r) {
      if (figure < badness_[r].size()) rows.push_back(r);
    }
    const auto text = [&](int r) { return cells_[r].figures[figure].text; };
    if (std::ranges::all_of(rows,
                            [&](int r) { return text(r) == text(rows[0]); }))
      return;
    const int best =
        *std::min_element(rows.begin(), rows.end(), [&](int a, int b) {
          return badness_[a][figure] < badness_[b][figure];
        });
    for (const int r : rows) {
      cells_[r].figures[figure].best = text(r) == text(best);
    }
  }

  Group group_;
  std::vector<Cell> cells_;
  std::vector<std::vector<double>> badness_;
};

std::optional<Interval> IntervalOf(const Standing& standing,
                                   const Quantity& quantity) {
  const auto mean = standing.means.find(&quantity);
  if (mean == standing.means.end() || !mean->second.bootstrap) {
    return std::nullopt;
  }
  return mean->second.bootstrap->Around(mean->second.value);
}

std::string FormatInterval(const Interval& interval, const Quantity& quantity) {
  return absl::StrCat(quantity.Format(interval.low), "–",
                      quantity.Format(interval.high));
}

std::string DescribeIntervals(const Standing& standing, const Group& group) {
  std::vector<std::string> intervals;
  for (const Quantity* quantity : group) {
    if (const auto interval = IntervalOf(standing, *quantity)) {
      intervals.push_back(FormatInterval(*interval, *quantity));
    }
  }
  if (intervals.empty()) return "";
  return "95 % interval: " + absl::StrJoin(intervals, " / ");
}

void AppendMeans(const Ranking& ranking, const Group& group, Table* table) {
  FigureColumn column(group);
  for (const Standing& standing : ranking.standings) {
    if (ranking.columns.size() == 1 && table->columns.size() == 2) {
      column.AddRun(standing.runs[0]);
      continue;
    }
    Cell& cell = column.Add([&](const Quantity& quantity) {
      const auto mean = standing.means.find(&quantity);
      return mean == standing.means.end() ? std::nullopt
                                          : std::optional(mean->second.value);
    });
    cell.tooltip = DescribeIntervals(standing, group);
  }
  column.AppendTo(GroupColumn(group), table);
}

void AppendIntervals(const Ranking& ranking, Table* table) {
  const Quantity& quantity = *ranking.ranked_by;
  double scale = 0;
  for (const Standing& standing : ranking.standings) {
    scale = std::max(scale,
                     IntervalOf(standing, quantity).value_or(Interval()).high);
  }
  if (scale == 0) return;
  table->columns.push_back({kIntervalTitle, quantity.unit});
  for (int r = 0; r < ranking.standings.size(); ++r) {
    const Standing& standing = ranking.standings[r];
    Cell cell = TextCell(kNoFigure);
    if (const auto interval = IntervalOf(standing, quantity)) {
      cell = TextCell(FormatInterval(*interval, quantity));
      cell.sort_key = interval->high;
      cell.bar = {interval->low / scale,
                  standing.means.at(&quantity).value / scale,
                  interval->high / scale};
    }
    table->rows[r].cells.push_back(cell);
  }
}

void AppendSequences(const Ranking& ranking, const Group& group, Table* table) {
  for (int c = 0; c < ranking.columns.size(); ++c) {
    FigureColumn column(group);
    for (const Standing& standing : ranking.standings) {
      column.AddRun(standing.runs[c]);
    }
    column.AppendTo({ranking.columns[c].label, GroupColumn(group).unit,
                     Column::Kind::kSequence},
                    table);
    table->columns.back().link = ranking.columns[c].id;
  }
}

// "lidar + IMU" or "5 × automotive radar".
std::string DescribeSensors(const Rig& rig) {
  std::vector<std::string> parts;
  std::map<Sensor::Kind, int> counts;
  for (const Sensor& sensor : rig.sensors()) ++counts[sensor.kind()];
  for (const Sensor& sensor : rig.sensors()) {
    const int count = std::exchange(counts[sensor.kind()], 0);
    if (count == 0) continue;
    parts.push_back(absl::StrCat(count > 1 ? absl::StrCat(count, " × ") : "",
                                 TraitsOf(sensor.kind()).name));
  }
  return absl::StrJoin(parts, " + ");
}

// Only where some method used more than the ranking's own sensor.
void AppendSensors(const Ranking& ranking, Table* table) {
  std::vector<std::set<std::string>> rows(table->rows.size());
  bool any_fuses = false;
  for (int r = 0; r < ranking.standings.size(); ++r) {
    for (const StoredRun* run : ranking.standings[r].runs) {
      if (run == nullptr || run->result.rig().sensors().empty()) continue;
      any_fuses |= run->result.rig().sensors_size() > 1;
      rows[r].insert(DescribeSensors(run->result.rig()));
    }
  }
  if (!any_fuses) return;
  table->columns.push_back({"Sensors"});
  for (int r = 0; r < rows.size(); ++r)
    table->rows[r].cells.push_back(TextCell(absl::StrJoin(rows[r], " or ")));
}

void AppendLoops(const Ranking& ranking, Table* table) {
  table->columns.push_back({"Loops"});
  for (int r = 0; r < ranking.standings.size(); ++r) {
    int64_t loops = 0;
    for (const StoredRun* run : ranking.standings[r].runs)
      loops += run == nullptr ? 0 : run->result.revision().loops();
    table->rows[r].cells.push_back(TextCell(absl::StrCat(loops)));
    table->rows[r].cells.back().sort_key = loops;
  }
}

Cell RankCell(const Standing& standing) {
  if (standing.rank == 0) return TextCell(kNoFigure);
  Cell cell = TextCell(absl::StrCat(standing.rank, standing.tied ? "=" : ""));
  cell.sort_key = standing.rank;
  return cell;
}

Cell PublishedCell(const PublishedFigures& figures, const Group& group) {
  Cell cell;
  for (const Quantity* quantity : group) {
    if (!figures.contains(quantity)) break;
    cell.figures.push_back({figures.at(quantity)});
  }
  return cell.figures.empty() ? TextCell(kNoFigure) : cell;
}

void AppendPublished(const PublishedRow& published,
                     const std::vector<Group>& groups, Table* table) {
  Row row = {.published = true};
  auto group = groups.begin();
  auto sequence = published.sequences.begin();
  row.cells = {TextCell(""), TextCell(published.label)};
  for (const Column& column : std::span(table->columns).subspan(2)) {
    if (column.kind == Column::Kind::kSequence) {
      row.cells.push_back(PublishedCell(*sequence++, groups[0]));
    } else if (column.title == kIntervalTitle) {
      row.cells.push_back(TextCell(""));
    } else {
      row.cells.push_back(PublishedCell(published.means, *group++));
    }
  }
  table->rows.push_back(row);
  if (std::count(table->notes.begin(), table->notes.end(), published.note) ==
      0) {
    table->notes.push_back(published.note);
  }
}

}  // namespace

Table LeaderboardTable(const Ranking& ranking,
                       const std::vector<PublishedRow>& published) {
  Table table = {.title = RankingTitle(ranking),
                 .labels = RankingLabels(ranking),
                 .caption = RankingCaption(ranking),
                 .columns = {{"Rank", "", Column::Kind::kKey},
                             {"Method", "", Column::Kind::kKey}},
                 .notes = RankingNotes(ranking)};
  for (const Standing& standing : ranking.standings) {
    table.rows.push_back({{RankCell(standing), TextCell(standing.method)}});
  }
  const std::vector<Group> groups = ShownGroups(ranking, published);
  AppendMeans(ranking, groups[0], &table);
  if (ranking.columns.size() > 1) {
    table.columns.back().title += ", mean";
  } else {
    table.columns.back().link = ranking.columns[0].id;
  }
  AppendIntervals(ranking, &table);
  if (ranking.columns.size() > 1) AppendSequences(ranking, groups[0], &table);
  for (int g = 1; g < groups.size(); ++g) {
    AppendMeans(ranking, groups[g], &table);
  }
  for (const PublishedRow& row : published)
    AppendPublished(row, groups, &table);
  if (ranking.example->hindsight()) AppendLoops(ranking, &table);
  AppendSensors(ranking, &table);
  return table;
}

Table SequenceTable(const Ranking& ranking, int column) {
  Table table = {.columns = {{"Method", "", Column::Kind::kKey}}};
  std::vector<const StoredRun*> runs;
  for (const Standing& standing : ranking.standings) {
    if (standing.runs[column] == nullptr) continue;
    runs.push_back(standing.runs[column]);
    table.rows.push_back({{TextCell(standing.method)}});
  }
  for (const Group& group : ShownGroups(ranking, {})) {
    if (group[0] != ranking.ranked_by &&
        !HasQuantity(ranking.columns[column], *group[0]))
      continue;
    FigureColumn figures(group);
    for (const StoredRun* run : runs) figures.AddRun(run);
    figures.AppendTo(GroupColumn(group), &table);
  }
  return table;
}

std::vector<std::string> Problems(const std::vector<StoredRun>& runs) {
  std::vector<std::string> problems;
  for (const StoredRun& run : runs) {
    const std::string name = DescribeRun(run.result);
    if (!Succeeded(run.result)) {
      problems.push_back(
          absl::StrCat("Failed: ", name, ": ", run.result.status()));
    }
    for (const Diagnosis& diagnosis : run.result.diagnoses()) {
      problems.push_back(absl::StrCat("Diagnosis (", diagnosis.fault(), "): ",
                                      name, ": ", diagnosis.explanation()));
    }
  }
  return problems;
}

}  // namespace odobench::reports
