#include "tools/report/summary.hpp"

#include <fmt/format.h>

#include "tools/report/measures.hpp"

namespace oldiron {
namespace {

std::string line(std::string_view label, const std::string& text) {
  return fmt::format("  {:<18}{}\n", label, text);
}

std::string simulation_lines(const Record::Simulation& simulation) {
  std::string text =
      line("speedup", fmt::format("{:.2f} over the sequential engine's {:.6g} s",
                                  simulation.speedup, simulation.sequential_seconds));
  text += line("verified", simulation.verified ? "yes" : "NO");
  for (const auto& [name, value] : simulation.result) {
    text += line(name, std::visit([](const auto& any) { return fmt::format("{}", any); }, value));
  }
  return text;
}

}  // namespace

std::string summary(const Record& record) {
  const auto counter = [&](const char* name) {
    return record.counters.contains(name) ? record.counters.at(name) : 0;
  };
  const auto& simulation = record.simulation;
  std::string text =
      fmt::format("{} on {}, {} processor{}\n",
                  simulation ? fmt::format("{} under {}", simulation->workload, simulation->engine)
                             : record.program,
                  record.machine, record.procs, record.procs == 1 ? "" : "s");
  if (simulation) text += simulation_lines(*simulation);
  text += line(record.seconds == record.whole_run_seconds ? "emulated time" : "timed region",
               fmt::format("{:.6g} s, {} instructions", record.seconds, record.instructions));
  std::vector<std::string> shares;
  for (const TimeShare& share : time_shares) {
    const double percent = measure_of(record, share.measure).value_or(0);
    if (percent >= 0.05) shares.push_back(fmt::format("{:.1f}% {}", percent, share.label));
  }
  text += line("spent on", fmt::format("{}", fmt::join(shares, ", ")));
  text += line("cache and bus",
               fmt::format("{} misses in {} accesses; the bus was {:.1f}% busy",
                           counter("cache.read_misses") + counter("cache.write_misses"),
                           counter("cache.reads") + counter("cache.writes"),
                           measure_of(record, "bus_use").value_or(0)));
  return text + line("host time", fmt::format("{:.2f} s", record.host_seconds));
}

}  // namespace oldiron
