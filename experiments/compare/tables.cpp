#include "experiments/compare/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "experiments/report/html.hpp"

namespace oldiron::compare {
namespace {

using report::escape;
using study::Point;
using Names = std::vector<std::string>;

std::string table(const std::string& head, const std::string& rows) {
  return fmt::format("<div class=\"wide\"><table class=\"runs\"><tr>{}</tr>\n{}</table></div>\n",
                     head, rows);
}

std::string number(const std::string& text, std::string_view tag = "td") {
  return fmt::format("<{0} class=\"number\">{1}</{0}>", tag, escape(text));
}

std::string number_heads(const Names& names) {
  std::string html;
  for (const std::string& name : names) html += number(name, "th");
  return html;
}

std::string rounded(std::optional<double> value) {
  if (!value) return "";
  return fmt::format("{:.2f}", std::abs(*value) < 0.005 ? 0 : *value);  // never -0.00
}

double value_of(const Point& point, const std::string& measure) {
  return point.mean(measure).value_or(study::Interval{}).high;
}

// A run that was cut off gives bounds, and one that did not run gives nothing.
std::string speedup_of(const Point& point) {
  if (!point.failure().empty()) return "";
  return (status_of(point) == Status::cut_off ? "< " : "") + rounded(value_of(point, "speedup"));
}

std::string seconds_of(const Point& point, const std::string& measure = "seconds") {
  if (!point.failure().empty()) return "";
  const bool is_bound = measure == "seconds" && status_of(point) == Status::cut_off;
  return fmt::format("{}{:.4g} s", is_bound ? "> " : "", value_of(point, measure));
}

std::string run_cells(const Point& point) {
  return fmt::format("<td>{}</td>{}", escape(point.simulation.engine.name), number(point.x));
}

std::string part(std::string_view kind, double share) {
  return share > 0 ? fmt::format(R"(<i class="{}" style="width:{:.1f}%"></i>)", kind, 100 * share)
                   : "";
}

std::string bar(const std::string& parts) {
  return fmt::format(R"(<td class="gauge"><div class="bar">{}</div></td>)", parts);
}

std::string notice(const Point& point, std::string_view prefix) {
  const Status status = status_of(point);
  const std::string& diagnosis = point.records.front().diagnosis;
  const std::string why = status == Status::cut_off
                              ? fmt::format("too slow for a speedup of {}", point.cutoff)
                          : diagnosis.empty() ? point.failure()
                                              : diagnosis;
  return fmt::format(R"(<td><span class="badge {}">{}{}</span> {}</td>)",
                     status == Status::failed ? "miss" : "unscored", prefix, name_of(status),
                     escape(why));
}

// A loss below zero takes no room, and the bar is full at the largest of the three speedups.
std::string loss_bar(const Pair& pair) {
  if (status_of(pair.real) != Status::verified) return notice(pair.real, "");
  if (status_of(pair.free) != Status::verified) return notice(pair.free, "free: ");
  const double got = value_of(pair.real, "speedup");
  const double free = std::max(got, value_of(pair.free, "speedup"));
  const double all = std::max(free, pair.losses().ideal.value_or(0));
  return bar(part("work", got / all) + part("stalls", (free - got) / all) +
             part("search", (all - free) / all));
}

std::string counter_text(const Value& value) {
  if (const auto* count = std::get_if<std::int64_t>(&value)) {
    return report::group_digits(static_cast<double>(*count));
  }
  const double real = std::get<double>(value);
  return real < 1000 ? fmt::format("{:.4g}", real) : fmt::format("{:.0f}", real);
}

void add_once(Names& names, const std::string& name) {
  if (std::ranges::find(names, name) == names.end()) names.push_back(name);
}

std::string listed(const Names& names) { return escape(fmt::format("{}", fmt::join(names, ", "))); }

}  // namespace

std::vector<Pair> fastest(const Comparison& comparison) {
  const std::vector<Pair> pairs = comparison.pairs();
  std::multimap<double, const Pair*> by_time;
  for (const Pair& pair : pairs) {
    if (status_of(pair.real) == Status::verified)
      by_time.emplace(value_of(pair.real, "seconds"), &pair);
  }
  std::set<std::pair<std::string, std::string>> seen;
  std::vector<Pair> best;
  for (const auto& [seconds, pair] : by_time) {
    if (seen.emplace(pair->real.figure, pair->real.curve).second) best.push_back(*pair);
  }
  return best;
}

std::string overview_table(const Comparison& comparison) {
  const std::vector<Pair> best = fastest(comparison);
  const auto gauge = [&](const Point& point, const std::string& measure) {
    double most = 0;
    for (const Pair& pair : best) most = std::max(most, value_of(pair.real, measure));
    return bar(part(measure == "speedup" ? "work" : "messages", value_of(point, measure) / most));
  };
  std::string rows;
  for (const Pair& pair : best) {
    const Point& point = pair.real;
    rows += fmt::format("<tr><td>{}</td>{}{}{}{}{}{}</tr>\n", escape(point.simulation.machine.name),
                        run_cells(point), number(speedup_of(point)), gauge(point, "speedup"),
                        number(seconds_of(point)), gauge(point, "seconds"),
                        number(seconds_of(point, "sequential_seconds")));
  }
  return table(fmt::format("<th>Machine</th><th>Engine</th>{}<th></th>{}<th></th>{}",
                           number_heads({"Procs", "Speedup"}), number_heads({"Time"}),
                           number_heads({"Sequential"})),
               rows);
}

std::string loss_table(const std::vector<Pair>& pairs) {
  std::string rows;
  for (const Pair& pair : pairs) {
    const Losses losses = pair.losses();
    rows += "<tr>" + run_cells(pair.real);
    for (const std::string& cell :
         {seconds_of(pair.real), speedup_of(pair.real), rounded(losses.machine),
          speedup_of(pair.free), rounded(losses.protocol), rounded(losses.ideal)}) {
      rows += number(cell);
    }
    rows += loss_bar(pair) + "</tr>\n";
  }
  return "<p class=\"legend\"><span><i class=\"work\"></i>speedup</span>"
         "<span><i class=\"stalls\"></i>lost to the machine</span>"
         "<span><i class=\"search\"></i>lost to the protocol</span></p>\n" +
         table(fmt::format("<th>Engine</th>{}<th></th>",
                           number_heads({"Procs", "Time", "Speedup", "+ machine", "= free",
                                         "+ protocol", "= ideal"})),
               rows);
}

// Engines count different things, so each has a table, with a column for each of its runs.
std::string counter_table(const std::vector<Pair>& pairs) {
  std::map<std::string, std::vector<const Record*>> by_engine;
  for (const Pair& pair : pairs) {
    if (status_of(pair.real) != Status::verified) continue;
    by_engine[pair.real.simulation.engine.name].push_back(&pair.real.records.front());
  }
  std::string html;
  for (const auto& [engine, records] : by_engine) {
    Names counts;
    std::map<std::string, Names> counters;
    for (const Record* record : records) {
      for (const auto& [name, value] : record->simulation->result) {
        if (std::holds_alternative<std::string>(value)) continue;
        counters[name].resize(records.size());
        counters[name][counts.size()] = counter_text(value);
      }
      counts.push_back(std::to_string(record->procs));
    }
    std::string rows;
    for (const auto& [name, cells] : counters) {
      rows += fmt::format("<tr><td>{}</td>", escape(name));
      for (const std::string& cell : cells) rows += number(cell);
      rows += "</tr>\n";
    }
    html += table(fmt::format("<th>{}</th>{}", escape(engine), number_heads(counts)), rows);
  }
  return fmt::format("<div class=\"counters\">{}</div>\n", html);
}

// Engines share a row if one cause keeps them from the same machines.
std::string exclusion_table(const Comparison& comparison) {
  std::map<std::pair<std::string, std::string>, Names> machines;
  for (const Exclusion& one : comparison.exclusions)
    add_once(machines[{one.why, one.engine}], one.machine);
  std::map<std::pair<std::string, Names>, Names> engines;
  for (const auto& [key, names] : machines) engines[{key.first, names}].push_back(key.second);
  std::string rows;
  for (const auto& [key, names] : engines) {
    rows += fmt::format("<tr><td>{}</td><td>{}</td><td>{}</td></tr>\n", listed(names),
                        listed(key.second), escape(key.first));
  }
  return table("<th>Engine</th><th>Machine</th><th>Why</th>", rows);
}

}  // namespace oldiron::compare
