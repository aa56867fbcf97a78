#include "experiments/compare/report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/csv.hpp"
#include "base/files.hpp"
#include "experiments/compare/tables.hpp"
#include "experiments/report/breakdown.hpp"
#include "experiments/report/html.hpp"
#include "experiments/report/page.hpp"
#include "experiments/report/plot.hpp"
#include "experiments/report/tables.hpp"

namespace oldiron::compare {
namespace {

namespace fs = std::filesystem;
using report::escape;

std::string cell(std::optional<double> value) { return value ? fmt::format("{:.6g}", *value) : ""; }

std::string cell(const study::Point& point, const std::string& measure) {
  const std::optional<study::Interval> value = point.mean(measure);
  return value ? cell(value->high) : "";
}

std::string runs_csv(const Comparison& comparison) {
  std::string text =
      "machine,engine,procs,status,speedup,seconds,sequential_seconds,free_status,free_speedup,"
      "free_seconds,free_sequential_seconds,speedup_bound,ideal,protocol_loss,machine_loss,"
      "diagnosis\n";
  for (const Pair& pair : comparison.pairs()) {
    const Simulation& simulation = pair.real.simulation;
    std::vector<std::string> row{simulation.machine.name, simulation.engine.name, pair.real.x};
    for (const study::Point* point : {&pair.real, &pair.free}) {
      row.insert(row.end(), {std::string(name_of(status_of(*point))), cell(*point, "speedup"),
                             cell(*point, "seconds"), cell(*point, "sequential_seconds")});
    }
    const Losses losses = pair.losses();
    const study::Point& troubled = pair.real.failure().empty() ? pair.free : pair.real;
    row.insert(row.end(), {cell(pair.real, "speedup_bound"), cell(losses.ideal),
                           cell(losses.protocol), cell(losses.machine), troubled.failure()});
    text += csv_line(row);
  }
  return text;
}

std::string exclusions_csv(const Comparison& comparison) {
  std::string text = "machine,engine,procs,why\n";
  for (const Exclusion& one : comparison.exclusions) {
    text +=
        csv_line({one.machine, one.engine, one.procs ? std::to_string(*one.procs) : "", one.why});
  }
  return text;
}

// "30 verified, 2 cut off"
std::string tally(const Comparison& comparison) {
  std::map<Status, unsigned> counts;
  for (const study::Point& point : comparison.outcome.points) ++counts[status_of(point)];
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [status, count] : counts)
    parts.push_back(fmt::format("{} {}", count, name_of(status)));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string plots(const Comparison& comparison, study::Figure figure, const fs::path& folder) {
  const auto plot = [&] {
    return report::plot(comparison.outcome, figure, {}, folder,
                        {.name = figure.id + "_" + figure.measure,
                         .half_width = true,
                         .dashes_mean = "free communication"});
  };
  const std::string speedup = plot();
  figure.measure = "seconds";
  figure.measure_label = "emulated seconds";
  figure.measure_logarithmic = true;
  return fmt::format("<div class=\"halves\"><div>{}</div><div>{}</div></div>\n", speedup, plot());
}

std::string baseline_note(const std::vector<Pair>& pairs) {
  for (const Pair& pair : pairs) {
    const auto real = pair.real.mean("sequential_seconds");
    const auto free = pair.free.mean("sequential_seconds");
    if (!real || !free) continue;
    if (real->high == free->high)
      return fmt::format("The sequential engine takes {:.4g} s either way.", real->high);
    return fmt::format(
        "The sequential engine takes {:.4g} s, and {:.4g} s under the free settings, which is what "
        "the free runs' speedups are against.",
        real->high, free->high);
  }
  return "";
}

std::string machine_html(const Comparison& comparison, const study::Figure& figure,
                         const fs::path& folder) {
  const std::vector<Pair> pairs = comparison.pairs(&figure);
  return fmt::format(
      "<figure id=\"{}\">\n<h3>{}</h3>\n<p class=\"caption\">{}</p>\n{}"
      "<h4>The loss from ideal</h4>\n<p class=\"caption\"><b>Free communication:</b> {} "
      "{}</p>\n{}{}"
      "<h4>Counters, by processors</h4>\n{}</figure>\n",
      figure.id, escape(figure.title), escape(pairs.front().real.simulation.machine.summary),
      plots(comparison, figure, folder), escape(figure.caption), baseline_note(pairs),
      loss_table(pairs), report::breakdown(comparison.outcome, figure), counter_table(pairs));
}

std::string page(const Comparison& comparison, const fs::path& folder) {
  const study::Results& outcome = comparison.outcome;
  std::string body = fmt::format(
      "<h2>{}</h2>\n<p class=\"caption\">{}</p>\n<ul class=\"facts\"><li><b>{}</b> of {} runs, "
      "half of "
      "them with free communication</li><li><b>Seed {}</b> {}</li></ul>\n"
      "<h3>Each engine at its fastest</h3>\n<p class=\"caption\">A speedup is against the "
      "sequential "
      "engine on the same machine, so only the times compare one machine with another.</p>\n{}"
      "<h3>Machine by machine</h3>\n<p class=\"caption\">The ideal speedup is the number of "
      "processors, or the "
      "critical path's bound if that is less; an array has none. What is still lost when "
      "communication is free "
      "is the protocol's loss, with any imbalance of the load. The rest is the machine's.</p>\n",
      escape(outcome.study.title), escape(outcome.study.summary), tally(comparison),
      outcome.points.size(), outcome.seeds.front(),
      outcome.choices_used.empty()
          ? "default settings"
          : escape(fmt::format("{}", fmt::join(outcome.choices_used, ", "))),
      overview_table(comparison));
  std::string links;
  for (const study::Figure& figure : outcome.study.figures) {
    links += fmt::format("<a href=\"#{}\">{}</a>", figure.id, escape(figure.title));
    body += machine_html(comparison, figure, folder);
  }
  if (!comparison.exclusions.empty())
    body += "<h3>What cannot work</h3>\n" + exclusion_table(comparison);
  return report::document(outcome.study.title + " compared",
                          "One workload across machines and engines.", links, body);
}

}  // namespace

std::string write(const Comparison& comparison, const fs::path& folder) {
  write_file(folder / "runs.csv", runs_csv(comparison));
  write_file(folder / "points.csv", report::points_csv(comparison.outcome));
  write_file(folder / "excluded.csv", exclusions_csv(comparison));
  write_file(folder / "index.html", page(comparison, folder));
  std::string text = fmt::format("{}: {}; {} left out\n", comparison.outcome.study.title,
                                 tally(comparison), comparison.exclusions.size());
  for (const Pair& pair : fastest(comparison)) {
    const Record& record = pair.real.records.front();
    const std::optional<study::Interval> free = pair.free.mean("speedup");
    text += fmt::format("  {:<10} {:<18} {:>5} procs {:>9.4g} s  speedup {:.2f}{}\n",
                        record.machine, pair.real.curve, record.procs, record.seconds,
                        record.simulation->speedup, free ? ", free " + free->text() : "");
  }
  std::set<std::string> refusals;
  for (const study::Point& point : comparison.outcome.points) {
    if (status_of(point) != Status::refused) continue;
    refusals.insert(fmt::format("  refused: {}: {}\n", point.simulation.engine.name,
                                point.records.front().diagnosis));
  }
  return fmt::format("{}{}The report is {}\n", text, fmt::join(refusals, ""),
                     (folder / "index.html").string());
}

}  // namespace oldiron::compare
