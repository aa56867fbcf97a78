#include "library/replay/network_replay.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cstdlib>

#include "base/child_process.hpp"
#include "include/oldiron/error.hpp"
#include "platforms/catalog.hpp"
#include "platforms/parts.hpp"

namespace oldiron::replay {

Lanes::Network NetworkReplay::shape() const {
  return machine_model(machine.base).lanes(machine.settings, nodes).network.value();
}

void NetworkReplay::check() const {
  if (machine_model(machine.base).replay_messages == nullptr) {
    throw InputError(fmt::format("{} passes no messages: take {}", machine.name,
                                 fmt::join(machines_with_network(), " or ")));
  }
  check_machine(machine, nodes);
}

Record NetworkReplay::run(const MessageSource& next) const {
  check();
  const auto started = std::chrono::steady_clock::now();
  Record record = record_from_json(run_in_child([&] {
    ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
    return Answer{
        to_json(machine_model(machine.base).replay_messages(machine.settings, seed, nodes, next))};
  })[0]);
  record.machine = machine.name;
  record.procs = nodes;
  record.seed = seed;
  record.set_settings(machine.settings);
  record.program = "replay";
  record.origin = {"replay", machine.base};
  record.ending = "exit";
  record.host_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return record;
}

Record NetworkReplay::run_file(const std::string& file) const {
  MessageReader reader(file, nodes);
  Record record = run([&] { return reader.next(); });
  record.arguments = {std::filesystem::path(file).filename().string()};
  return record;
}

double mean_latency_ns(const Record& record) {
  return static_cast<double>(record.counters.at("messages.latency_ns")) /
         static_cast<double>(std::max<std::uint64_t>(1, record.counters.at("messages.sent")));
}

}  // namespace oldiron::replay
