#include "experiments/report/summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "experiments/study/measures.hpp"
#include "platforms/catalog.hpp"

namespace oldiron {
namespace {

std::string line(std::string_view label, const std::string& text) {
  return fmt::format("  {:<22}{}\n", label, text);
}

std::string most_blocked(const Table& links) {
  const auto cell = [&](const std::vector<Value>& row, const char* column) {
    return row[static_cast<std::size_t>(std::ranges::find(links.columns, column) -
                                        links.columns.begin())];
  };
  std::vector<std::vector<Value>> worst(std::min<std::size_t>(3, links.rows.size()));
  const auto blocked = [&](const std::vector<Value>& row) { return cell(row, "blocked"); };
  std::ranges::partial_sort_copy(links.rows, worst, std::greater(), blocked, blocked);
  std::vector<std::string> parts;
  parts.reserve(worst.size());
  for (const std::vector<Value>& row : worst) {
    parts.push_back(fmt::format("{}-{} ({} of {})", to_text(cell(row, "from")),
                                to_text(cell(row, "to")), to_text(blocked(row)),
                                to_text(cell(row, "calls"))));
  }
  return fmt::format("{}; --table FILE.csv has every link", fmt::join(parts, ", "));
}

std::string simulation_lines(const Record::Simulation& simulation) {
  std::string text =
      line("speedup", fmt::format("{:.2f} over the sequential engine's {:.6g} s",
                                  simulation.speedup, simulation.sequential_seconds));
  text += line("verified", simulation.verified ? "yes" : "NO");
  for (const auto& [name, value] : simulation.result) {
    const auto* number = std::get_if<double>(&value);
    text += line(name, number == nullptr ? to_text(value)
                                         : fmt::format("{:.{}f}", *number,
                                                       *number < 1      ? 4
                                                       : *number < 1000 ? 2
                                                                        : 0));
  }
  if (const auto links = simulation.tables.find("links"); links != simulation.tables.end()) {
    text += line("most blocked", most_blocked(links->second));
  }
  return text;
}

}  // namespace

std::string summary(const Record& record) {
  const std::optional<Record::Simulation> none;
  const auto& simulation = record.origin.command == "run" ? none : record.simulation;
  std::string text =
      fmt::format("{} on {}, {} processor{}\n",
                  simulation ? fmt::format("{} under {}", simulation->workload, simulation->engine)
                             : record.program,
                  record.machine, record.procs, record.procs == 1 ? "" : "s");
  if (simulation) text += simulation_lines(*simulation);
  text += line(record.seconds == record.whole_run_seconds ? "emulated time" : "timed region",
               fmt::format("{:.6g} s, {} instructions", record.seconds, record.instructions));
  std::vector<std::string> shares;
  for (const TimeShare& share : time_shares()) {
    const double percent = measure_of(record, share.measure).value_or(0);
    if (percent >= 0.05) shares.push_back(fmt::format("{:.1f}% {}", percent, share.label));
  }
  text += line("spent on", fmt::format("{}", fmt::join(shares, ", ")));
  for (const SummaryLine& part : machine_model(record.origin.base).summarize(record)) {
    text += line(part.label, part.text);
  }
  return text + line("host time", fmt::format("{:.2f} s", record.host_seconds));
}

}  // namespace oldiron
