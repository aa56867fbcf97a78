#include "experiments/study/measures.hpp"

#include <algorithm>

#include "platforms/kernel/counters.hpp"

namespace oldiron {
namespace {

double counter(const Record& record, std::string_view name) {
  return static_cast<double>(counter_of(record, std::string(name)));
}

double percent(double part, double whole) { return whole > 0 ? 100 * part / whole : 0; }

double with_stalls(const Record& record, const std::string& activity) {
  return percent(
      counter(record, "cpu." + activity + "_ns") + counter(record, "cpu." + activity + "_stall_ns"),
      record.seconds * 1e9 * record.procs);
}

std::optional<double> from_simulation(const Record::Simulation& simulation,
                                      std::string_view measure) {
  const bool has_no_reference = simulation.engine.empty() && simulation.sequential_seconds == 0;
  if (has_no_reference && (measure == "speedup" || measure == "sequential_seconds"))
    return std::nullopt;
  if (measure == "speedup") return simulation.speedup;
  if (measure == "sequential_seconds") return simulation.sequential_seconds;
  auto found = simulation.result.find(std::string(measure));
  if (found == simulation.result.end() && measure.starts_with(result_prefix)) {
    found = simulation.result.find(std::string(measure.substr(result_prefix.size())));
  }
  if (found == simulation.result.end()) return std::nullopt;
  if (const auto* count = std::get_if<std::int64_t>(&found->second)) {
    return static_cast<double>(*count);
  }
  if (const auto* number = std::get_if<double>(&found->second)) return *number;
  return std::nullopt;
}

}  // namespace

std::string_view busy_unit(const Record& record) {
  std::string_view unit = time_shares().front().unit();
  for (const TimeShare& share : time_shares()) {
    if (!share.is_idle && counter(record, share.counter) > 0) unit = share.unit();
  }
  return unit;
}

std::optional<double> measure_of(const Record& record, std::string_view measure) {
  if (measure == "seconds") return record.seconds;
  if (measure == "instructions") return static_cast<double>(record.instructions);
  if (measure == "bus_use") return percent(counter(record, "bus.busy_ns"), record.seconds * 1e9);
  if (measure == "scheduling") return with_stalls(record, "search");
  if (measure == "barriers") return with_stalls(record, "synchronize");
  if (measure == "procs") return record.procs;
  if (const auto share = std::ranges::find(time_shares(), measure, &TimeShare::measure);
      share != time_shares().end()) {
    if (share->unit() != busy_unit(record)) return 0;
    double all = 0;
    for (const TimeShare& part : time_shares()) {
      if (part.unit() == share->unit()) all += counter(record, part.counter);
    }
    return percent(counter(record, share->counter), all);
  }
  if (record.simulation) {
    if (const std::optional<double> value = from_simulation(*record.simulation, measure))
      return value;
  }
  // In an expression, a counter has an underscore for its dot.
  std::string name(measure);
  if (const std::size_t mark = name.find_first_of("._"); mark != std::string::npos)
    name[mark] = '.';
  return record.counters.contains(name) ? std::optional(counter(record, name)) : std::nullopt;
}

}  // namespace oldiron
