#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "include/oldiron/run_request.hpp"
#include "platforms/kernel/presentation.hpp"
#include "platforms/kernel/probes.hpp"
#include "platforms/kernel/replay.hpp"

namespace oldiron {

class Supervisor;

// What a machine is built from, and where its guest's output goes.
struct Emulation {
  const RunRequest& request;
  RunResult& result;
  Supervisor& supervisor;
  const Probes& probes;
};

// The modules of one machine, with a guest loaded.
class Hardware {
 public:
  virtual ~Hardware() = default;
  // Includes "cpu.instructions".
  virtual Counters counters() const = 0;
  // Who waits where, if no thread can ever go on.
  virtual std::optional<std::string> find_deadlock() = 0;
  // Where each thread is.
  virtual std::string whereabouts() = 0;
};

template <class Module>
std::unique_ptr<Hardware> build_hardware(const Emulation& emulation) {
  return std::make_unique<Module>("machine", emulation);
}

// A built-in machine. Its parameters are in platforms/FOLDER/NAME.toml, and its guest library in
// platforms/FOLDER/runtime.
struct MachineModel {
  std::string_view name;
  std::string_view folder;
  Communication communication;
  unsigned least_processors = 1;
  unsigned most_processors;
  std::vector<CounterDescription> (*counters)();
  // Throws InputError for settings that contradict one another.
  void (*check)(const Settings& settings, unsigned procs);
  // The processors that the settings call for, or 0. May be null.
  unsigned (*implied_processors)(const Settings& settings);
  // Clears those settings, so that any number of processors fits. May be null.
  void (*forget_shape)(Settings& settings);
  std::unique_ptr<Hardware> (*build)(const Emulation& emulation);

  Lanes (*lanes)(const Settings& settings, unsigned procs);
  // Of a unit that the processors drive. A run that uses it is divided by these shares.
  std::span<const TimeShare> coprocessor_shares;
  // What a run's summary says of the machine's parts.
  std::vector<SummaryLine> (*summarize)(const Record& record);

  // Each is null unless the machine has such a part. Both elaborate SystemC, which a process can
  // do once, and give a record with the time and the counters.
  Record (*replay_references)(const Settings& settings, std::uint64_t seed,
                              ReferenceSource& source);
  Record (*replay_messages)(const Settings& settings, std::uint64_t seed, unsigned nodes,
                            const MessageSource& source);
};

}  // namespace oldiron
