#include "reports/published_rows.h"

#include <algorithm>
#include <set>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "modules/api/status.h"
#include "reports/likeness.h"
#include "reports/published.h"

namespace odobench::reports {
namespace {

bool Applies(const PublishedTable& table, const RunResult& result) {
  MetricVariant with_usual_lengths = result.metric();
  with_usual_lengths.clear_segment_lengths_m();
  return table.in_leaderboards() && table.dataset() == result.dataset() &&
         table.sensor_kind() == result.sensor_kind() && !result.simulated() &&
         result.degradation().empty() &&
         (table.segment_step_frames() == 0 ||
          SameMetric(result.metric(), with_usual_lengths));
}

PublishedFigures CellFigures(const PublishedTable& table,
                             const PublishedTable::Row& row, int column) {
  const auto& own = table.columns(column).quantities();
  const auto& names = own.empty() ? table.quantities() : own;
  const std::vector<std::string> figures = FiguresAt(row, column);
  PublishedFigures by_quantity;
  for (int i = 0; i < std::min<int>(figures.size(), names.size()); ++i) {
    by_quantity[FindQuantity(names[i])] = figures[i];
  }
  return by_quantity;
}

// Empty unless every cell has figures.
PublishedFigures Average(const std::vector<PublishedFigures>& cells) {
  if (cells.size() == 1) return cells[0];
  std::map<const Quantity*, double> sums;
  for (const PublishedFigures& cell : cells) {
    if (cell.empty()) return {};
    for (const auto& [quantity, text] : cell) {
      double value = 0;
      ODOBENCH_CHECK(absl::SimpleAtod(text, &value));
      sums[quantity] += value;
    }
  }
  PublishedFigures means;
  for (const auto& [quantity, sum] : sums) {
    means[quantity] = quantity->Format(sum / cells.size());
  }
  return means;
}

PublishedFigures PapersMeans(const PublishedTable& table,
                             const PublishedTable::Row& row) {
  PublishedFigures printed;
  std::vector<PublishedFigures> sequences;
  for (int c = 0; c < table.columns_size(); ++c) {
    PublishedFigures cell = CellFigures(table, row, c);
    if (table.columns(c).sequence().empty()) {
      printed.merge(cell);
    } else if (!cell.empty()) {
      sequences.push_back(cell);
    }
  }
  return printed.empty() ? Average(sequences) : printed;
}

PublishedRow MakeRow(const PublishedTable& table,
                     const PublishedTable::Row& row, const Ranking& ranking) {
  PublishedRow made;
  for (const SequenceColumn& column : ranking.columns) {
    PublishedFigures& cell = made.sequences.emplace_back();
    for (int c = 0; c < table.columns_size(); ++c) {
      if (IsSequenceOf(table.columns(c), column.runs[0]->result.sequence())) {
        cell = CellFigures(table, row, c);
      }
    }
  }
  made.means = Average(made.sequences);
  const bool has_every_sequence = !made.means.empty();
  if (!has_every_sequence) made.means = PapersMeans(table, row);
  made.label = absl::StrCat(row.method(), ", published");
  if (!row.experiment().empty()) {
    absl::StrAppend(&made.label, " (", row.experiment(), ": ", row.label(),
                    ")");
  } else if (!absl::EqualsIgnoreCase(row.method(), row.label())) {
    absl::StrAppend(&made.label, " (", row.label(), ")");
  }
  made.note = absl::StrCat(
      "Published, not measured here: ", table.source(), ". ",
      has_every_sequence
          ? "The figures are for the whole of the sequences above"
          : "The means are over the sequences used there",
      table.segment_step_frames() == 0
          ? ""
          : absl::StrCat(", with a step of ", table.segment_step_frames()),
      ".");
  return made;
}

}  // namespace

std::vector<PublishedRow> PublishedRows(const Ranking& ranking) {
  std::vector<PublishedRow> rows;
  std::set<std::string> methods;
  for (const SequenceColumn& column : ranking.columns) {
    for (const StoredRun* run : column.runs)
      methods.insert(run->result.base_method());
  }
  for (const PublishedTable& table : AllPublishedTables().tables()) {
    if (!Applies(table, *ranking.example)) continue;
    for (const PublishedTable::Row& row : table.rows()) {
      if (!row.method().empty() && methods.contains(row.method())) {
        rows.push_back(MakeRow(table, row, ranking));
      }
    }
  }
  return rows;
}

}  // namespace odobench::reports
