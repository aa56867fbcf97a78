#include "include/oldiron/rerun.hpp"

#include <fmt/format.h>

#include "include/oldiron/error.hpp"
#include "library/replay/replay.hpp"
#include "library/replay/traffic.hpp"
#include "library/rerun/perform.hpp"

namespace oldiron {
namespace {

bool is_of_replay(const Record& record) {
  return record.origin.command == "replay" ||
         (record.origin.command.empty() && record.program == "replay" && record.instructions == 0);
}

Record replay_network(const Record& record, const runs::Unpacked& unpacked) {
  const replay::NetworkReplay network{unpacked.machine(), record.procs, record.seed};
  if (record.arguments.size() == 1) return network.run_file(unpacked.traces().front());
  if (record.arguments.size() == 2) {
    for (const replay::LoadPoint& point : latency_against_load(network, record.arguments[0])) {
      if (point.record.arguments == record.arguments) return point.record;
    }
  }
  throw InputError("the record names neither a trace of messages nor a pattern and its load");
}

Record replay_again(const Record& record, const runs::Places& places) {
  const runs::Unpacked unpacked(record, places);
  Record made;
  if (record.counters.contains("messages.sent")) {
    made = replay_network(record, unpacked);
  } else {
    replay::Replay request{.machine = unpacked.machine(),
                           .files = unpacked.traces(),
                           .procs = record.procs,
                           .timed = record.counters.contains("bus.busy_ns"),
                           .seed = record.seed};
    for (const std::string& format : record.origin.options) {
      request.format = replay::format_named(format);
    }
    made = replay::run(request);
  }
  unpacked.restore_names(made);
  return made;
}

Record simulate_again(const Record& record, const runs::Means& means) {
  const runs::Unpacked unpacked(record, means.places);
  Simulation simulation = unpacked.simulation();
  simulation.observation = means.observation;
  Record made = simulate(simulation, 2);
  unpacked.restore_names(made);
  return made;
}

template <class Map, class Spell>
std::string first_difference(const Map& before, const Map& now, Spell spell) {
  for (const auto& [name, value] : before) {
    const auto found = now.find(name);
    if (found != now.end() && found->second == value) continue;
    return fmt::format("{} was {}, and is {}", name, spell(value),
                       found == now.end() ? "missing" : spell(found->second));
  }
  return "";
}

std::map<std::string, Value> headlines(const Record& record) {
  std::map<std::string, Value> values{{"ending", record.ending},
                                      {"exit_status", std::int64_t{record.exit_status}},
                                      {"seconds", record.seconds},
                                      {"whole_run.seconds", record.whole_run_seconds}};
  if (!record.simulation) return values;
  for (const auto& [name, value] : record.simulation->result) values["the result " + name] = value;
  return values;
}

}  // namespace

Record rerun(const Record& record, const std::filesystem::path& folder,
             const Observation& observation) {
  const runs::Means means{.places = {folder, "."}, .observation = observation};
  if (is_of_replay(record)) return replay_again(record, means.places);
  if (!runs::is_of_program(record)) return simulate_again(record, means);
  Record made = runs::perform(record, means);
  if (made.simulation && record.simulation && made.seconds > 0) {
    made.simulation->sequential_seconds = record.simulation->sequential_seconds;
    made.simulation->speedup = record.simulation->sequential_seconds / made.seconds;
  }
  return made;
}

std::string difference(const Record& before, const Record& now) {
  std::string found = first_difference(headlines(before), headlines(now), to_text);
  if (!found.empty()) return found;
  return first_difference(before.counters, now.counters,
                          [](std::uint64_t count) { return std::to_string(count); });
}

}  // namespace oldiron
