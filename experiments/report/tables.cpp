#include "experiments/report/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/csv.hpp"
#include "base/text.hpp"
#include "experiments/study/axes.hpp"
#include "experiments/study/measures.hpp"
#include "library/rerun/perform.hpp"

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
std::set<std::string> result_names(const study::Results& outcome,
                                   const std::vector<std::string>& columns) {
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::find(columns, name) != columns.end() || name == "workload" ||
           (outcome.choices.is_sweep &&
            (name == "machine" || name == "failure" || name == "record")) ||
           name == "stand_in" || outcome.study.measures.contains(name) || measure_of({}, name);
  };
  std::set<std::string> names;
  for (const auto& entry : outcome.study.measures) names.insert(entry.first);
  for (const study::Figure& figure : outcome.study.figures) {
    if (outcome.choices.is_sweep && !is_taken(figure.measure)) names.insert(figure.measure);
  }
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

// A coprocessor's columns are there only for a study that uses it.
std::vector<TimeShare> shares_of(const study::Results& outcome) {
  std::set<std::string_view> units{time_shares().front().unit()};
  for (const study::Point& point : outcome.points) {
    for (const Record& record : point.records) units.insert(busy_unit(record));
  }
  std::vector<TimeShare> shares = time_shares();
  std::erase_if(shares, [&](const TimeShare& share) { return !units.contains(share.unit()); });
  return shares;
}

std::string x_of(const study::Point& point) {
  return parse_number(point.x) ? cell(parse_number(point.x)) : point.x;
}

// A sweep's columns for its axes, and for the other settings that it changes.
class Variables {
 public:
  explicit Variables(const study::Results& outcome) {
    std::set<std::string> changed;
    for (const study::Point& point : outcome.points) {
      const Settings settings = point.simulation.settings();
      for (const Parameter& parameter : settings.parameters()) {
        if (parameter.provenance == "user") changed.insert(parameter.key);
      }
    }
    keys_.assign(changed.begin(), changed.end());
    for (const study::Figure& figure : outcome.study.figures) {
      add_if_setting(figure.axis);
      for (const auto& coordinate : figure.curves.front().coordinates)
        add_if_setting(coordinate.first);
    }
  }

  void add_heads(std::vector<std::string>& header) const {
    header.emplace_back("machine");
    header.insert(header.end(), keys_.begin(), keys_.end());
  }

  void add_cells(std::vector<std::string>& row, const study::Point& point) const {
    row.push_back(point.simulation.machine.name);
    const std::map<std::string, Value>& settings = point.records.front().settings;
    for (const std::string& key : keys_)
      row.push_back(settings.contains(key) ? to_text(settings.at(key)) : "");
  }

 private:
  void add_if_setting(const std::string& key) {
    if (study::Runs runs; !choose(runs, key, "1") && std::ranges::find(keys_, key) == keys_.end())
      keys_.push_back(key);
  }

  std::vector<std::string> keys_;
};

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

std::string table_csv(const Table& table) {
  std::string text = csv_line(table.columns);
  for (const std::vector<Value>& row : table.rows) {
    std::vector<std::string> cells(row.size());
    std::ranges::transform(row, cells.begin(), to_text);
    text += csv_line(cells);
  }
  return text;
}

std::string points_csv(const study::Results& outcome) {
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
  const Variables variables(outcome);
  if (outcome.choices.is_sweep) {
    variables.add_heads(header);
    header.insert(header.end(), {"failure", "record"});
  }
  std::string text = csv_line(header);
  for (const study::Point& point : outcome.points) {
    for (std::size_t seed = 0; seed < point.records.size(); ++seed) {
      const Record& record = point.records[seed];
      const bool verified = record.simulation && record.simulation->verified;
      std::vector<std::string> row{point.figure,
                                   point.curve,
                                   x_of(point),
                                   point.simulation.engine.name,
                                   std::to_string(record.procs),
                                   std::to_string(record.seed),
                                   cell(verified),
                                   cell(record.cut_off())};
      const std::size_t first_measure = row.size();
      for (const char* measure : {"speedup", "seconds", "sequential_seconds", "bus_use"}) {
        row.push_back(rounded(measure_of(record, measure)));
      }
      for (const TimeShare& share : shares) {
        row.push_back(rounded(measure_of(record, share.measure)));
      }
      for (const std::string& name : results) row.push_back(cell(point.measure_in(record, name)));
      const bool failed = outcome.choices.is_sweep && !verified && !record.cut_off();
      for (std::size_t column = first_measure; failed && column < row.size(); ++column)
        row[column].clear();
      if (names_workloads) row.push_back(point.simulation.workload.name);
      if (outcome.on_stand_ins()) row.push_back(point.stand_in);
      if (outcome.choices.is_sweep) {
        variables.add_cells(row, point);
        row.push_back(failed ? runs::failure_of(record) : "");
        row.push_back(point.keys[seed]);
      }
      text += csv_line(row);
    }
  }
  return text;
}

std::string means_csv(const study::Results& outcome) {
  const Variables variables(outcome);
  std::vector<std::string> header{"figure", "curve", "x",        "engine",    "procs",  "measure",
                                  "seeds",  "mean",  "ci95_low", "ci95_high", "cut_off"};
  variables.add_heads(header);
  std::string text = csv_line(header);
  for (const study::Point& point : outcome.points) {
    const std::string& measure =
        std::ranges::find(outcome.study.figures, point.figure, &study::Figure::id)->measure;
    const std::optional<study::Interval> confidence = point.confidence(measure);
    std::vector<std::string> row{point.figure,
                                 point.curve,
                                 x_of(point),
                                 point.simulation.engine.name,
                                 std::to_string(point.simulation.procs),
                                 measure,
                                 std::to_string(point.records.size()),
                                 rounded(as_number(point.mean(measure))),
                                 confidence ? rounded(confidence->low) : "",
                                 confidence ? rounded(confidence->high) : "",
                                 cell(std::ranges::any_of(point.records, &Record::cut_off))};
    variables.add_cells(row, point);
    text += csv_line(row);
  }
  return text;
}

}  // namespace oldiron::report
