#include "tools/report/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "platforms/core/csv.hpp"
#include "platforms/core/text.hpp"
#include "tools/report/measures.hpp"

namespace oldiron::report {
namespace {

std::string cell(std::optional<double> value) {
  return value ? fmt::format("{:.10g}", *value) : "";
}
std::string rounded(std::optional<double> value) {
  return value ? fmt::format("{:.6g}", *value) : "";
}
std::string cell(bool value) { return value ? "true" : "false"; }

// The column stays numeric: for a bound it has the bound.
std::optional<double> as_number(const std::optional<study::Interval>& value) {
  if (!value) return std::nullopt;
  const double end = std::isinf(value->high) ? value->low : value->high;
  return std::isinf(end) ? std::nullopt : std::optional(end);
}

// A workload names its results as it likes, so one may clash with a column or another measure.
std::set<std::string> result_names(const study::Outcome& outcome,
                                   const std::vector<std::string>& columns) {
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::find(columns, name) != columns.end() || name == "workload" ||
           name == "stand_in" || outcome.study.measures.contains(name) || measure_of({}, name);
  };
  std::set<std::string> names;
  for (const auto& entry : outcome.study.measures) names.insert(entry.first);
  for (const study::Point& point : outcome.points) {
    for (const Record& record : point.records) {
      if (!record.simulation) continue;
      for (const auto& [name, value] : record.simulation->result) {
        if (std::holds_alternative<std::string>(value)) continue;
        names.insert(is_taken(name) ? std::string(result_prefix) + name : name);
      }
    }
  }
  return names;
}

// The array's columns are there only for a study that has one.
std::vector<TimeShare> shares_of(const study::Outcome& outcome) {
  const bool has_array = std::ranges::any_of(outcome.points, [](const study::Point& point) {
    return std::ranges::any_of(point.records, used_array);
  });
  std::vector<TimeShare> shares(time_shares.begin(), time_shares.end());
  if (!has_array) std::erase_if(shares, [](const TimeShare& share) { return share.of_array(); });
  return shares;
}

}  // namespace

std::string scorecard_rows(const study::Study& study, const std::vector<study::Score>& scores) {
  std::string text;
  for (const study::Score& score : scores) {
    if (!score.emulated) continue;
    text += csv_line({study.name, score.claim->id, score.claim->role, cell(score.published),
                      rounded(as_number(score.emulated)),
                      score.error_percent ? fmt::format("{:.1f}", *score.error_percent) : "",
                      score.holds ? cell(*score.holds) : ""});
  }
  return text;
}

std::string to_text(const Value& value) {
  return std::visit([](const auto& any) { return fmt::format("{}", any); }, value);
}

std::string table_csv(const Table& table) {
  std::string text = csv_line(table.columns);
  for (const std::vector<Value>& row : table.rows) {
    std::vector<std::string> cells(row.size());
    std::ranges::transform(row, cells.begin(), to_text);
    text += csv_line(cells);
  }
  return text;
}

std::string points_csv(const study::Outcome& outcome) {
  std::vector<std::string> header{"figure",
                                  "curve",
                                  "x",
                                  "engine",
                                  "procs",
                                  "seed",
                                  "verified",
                                  "cut_off",
                                  "speedup",
                                  "seconds",
                                  "sequential_seconds",
                                  "bus_use_percent"};
  const std::vector<TimeShare> shares = shares_of(outcome);
  for (const TimeShare& share : shares) {
    header.push_back(fmt::format("{}_percent", share.measure));
  }
  const std::set<std::string> results = result_names(outcome, header);
  header.insert(header.end(), results.begin(), results.end());
  const bool names_workloads = outcome.study.workloads().size() > 1;
  if (names_workloads) header.emplace_back("workload");
  if (outcome.on_stand_ins()) header.emplace_back("stand_in");
  std::string text = csv_line(header);
  for (const study::Point& point : outcome.points) {
    for (const Record& record : point.records) {
      std::vector<std::string> row{point.figure,
                                   point.curve,
                                   parse_number(point.x) ? cell(parse_number(point.x)) : point.x,
                                   point.simulation.engine.name,
                                   std::to_string(record.procs),
                                   std::to_string(record.seed),
                                   cell(record.simulation && record.simulation->verified),
                                   cell(record.cut_off())};
      for (const char* measure : {"speedup", "seconds", "sequential_seconds", "bus_use"}) {
        row.push_back(rounded(measure_of(record, measure)));
      }
      for (const TimeShare& share : shares) {
        row.push_back(rounded(measure_of(record, share.measure)));
      }
      for (const std::string& name : results) row.push_back(cell(point.measure_in(record, name)));
      if (names_workloads) row.push_back(point.simulation.workload.name);
      if (outcome.on_stand_ins()) row.push_back(point.stand_in);
      text += csv_line(row);
    }
  }
  return text;
}

}  // namespace oldiron::report
