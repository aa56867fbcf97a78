#include "include/oldiron/rerun.hpp"

#include <fmt/format.h>

#include "include/oldiron/error.hpp"
#include "library/replay/replay.hpp"
#include "library/replay/traffic.hpp"
#include "library/rerun/difference.hpp"
#include "library/rerun/perform.hpp"
#include "library/simulate/simulator_run.hpp"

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

Record simulate_again(const Record& record, const runs::Means& means, Record& sequential) {
  const runs::Unpacked unpacked(record, means.places);
  Simulation simulation = unpacked.simulation();
  simulation.observation = means.observation;
  Record made = simulate_beside(simulation, 2, sequential);
  unpacked.restore_names(made);
  return made;
}

Record run_again(const Record& record, const runs::Means& means, Record& sequential) {
  if (is_of_replay(record)) return replay_again(record, means.places);
  if (!runs::is_of_program(record)) return simulate_again(record, means, sequential);
  Record made = runs::perform(record, means);
  if (made.simulation && record.simulation && made.seconds > 0) {
    made.simulation->sequential_seconds = record.simulation->sequential_seconds;
    made.simulation->speedup = record.simulation->sequential_seconds / made.seconds;
  }
  return made;
}

// Each clock by another factor, so that counts of clocks move as well as times.
Record run_with_faster_clocks(Record order, const runs::Places& places) {
  const Machine machine = runs::Unpacked(order, places).machine();
  double factor = 1;
  for (const Parameter& parameter : machine.settings.parameters()) {
    if (parameter.unit != "Hz") continue;
    factor *= 1.3;
    order.settings[parameter.key] =
        fmt::format("{:.0f}Hz", std::min(parameter.value * factor, parameter.maximum));
  }
  return runs::perform(order, {.places = places});
}

}  // namespace

Record rerun(const Record& record, const std::filesystem::path& folder,
             const Observation& observation) {
  Record sequential;
  return run_again(record, {.places = {folder, "."}, .observation = observation}, sequential);
}

CheckedRerun rerun_and_check(const Record& record, const std::filesystem::path& folder,
                             const Observation& observation) {
  const runs::Means means{.places = {folder, "."}, .observation = observation};
  Record sequential;
  const Record now = run_again(record, means, sequential);
  const std::string differs = "the run differs from its record: ";
  const std::string change = runs::timing_change(record, now);
  const std::string shift = runs::timing_difference(record, now);
  if (change.empty() || shift.empty()) {
    const std::string found = difference(record, now);
    return {now, found.empty(), found.empty() ? "the run agrees with its record" : differs + found};
  }
  const std::string excuse = fmt::format("{} ({})", change, shift);
  const bool has_engine = !runs::is_of_program(now);
  const bool went_wrong =
      now.finished() ? now.simulation && !now.simulation->verified : !now.cut_off();
  if (record.cut_off() && !went_wrong) {
    return {now, true, excuse + "; the recorded run was cut off, and has no results to check"};
  }
  const std::string found = runs::result_difference(record, now, [&] {
    return has_engine ? sequential : run_with_faster_clocks(record, means.places);
  });
  if (found.empty()) return {now, true, excuse + "; the results agree"};
  return {now, false, fmt::format("{}{}; besides, {}", differs, found, excuse)};
}

}  // namespace oldiron
