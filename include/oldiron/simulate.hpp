#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "machine.hpp"
#include "observe.hpp"
#include "record.hpp"
#include "settings.hpp"

namespace oldiron {

struct EngineFolder;

// An engine or a workload.
struct Component {
  std::string name;
  std::string summary;
  Settings settings;
  // Of an engine: the communication that its machine must have, if any, as in "shared memory or
  // messages", and whether timestamps on a channel must never decrease.
  std::string needs;
  bool needs_ordered_channels = false;
  std::shared_ptr<const EngineFolder> outside{};  // of an engine that is not built in

  bool runs_on(const Machine& machine) const;
};

std::vector<std::string> engine_names();
std::vector<std::string> workload_names();
// Both throw InputError. An engine may also be a folder with an engine.toml, and a workload the
// C++ file of a model.
Component load_engine(const std::string& name);
Component load_workload(const std::string& name);

// One engine on one workload on one machine.
struct Simulation {
  Machine machine;
  Component workload;
  Component engine;
  unsigned procs = 1;
  std::uint64_t seed = 1;
  std::optional<double> max_seconds;  // of emulated time, for this run and not for its reference
  std::filesystem::path
      waveform_file;        // likewise: a VCD file to write, if the workload has signals
  Observation observation;  // likewise
  unsigned threads = 0;     // as in a RunRequest

  // Sets a parameter of whichever of the three has it. Throws InputError.
  void set(std::string_view key, std::string_view value);
  // Of all three.
  Settings settings() const;
  // Why this engine cannot run this workload on this machine; empty if it can.
  std::string obstacle() const;
  // Throws InputError unless it can be run.
  void check() const;
  // The sequential engine on one processor, with all else the same.
  Simulation reference() const;
};

// Runs it and its reference, up to `jobs` at once, and compares the two.
Record simulate(const Simulation& simulation, unsigned jobs = 1);

// The same in two steps, for runs that share a reference.
Record simulate_alone(const Simulation& asked);
void compare_with_reference(Record& record, const Record& reference);

}  // namespace oldiron
