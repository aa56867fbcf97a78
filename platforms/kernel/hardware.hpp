#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "include/oldiron/run_request.hpp"

namespace oldiron {

class Supervisor;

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
std::unique_ptr<Hardware> build_hardware(const RunRequest& request, RunResult& result,
                                         Supervisor& supervisor) {
  return std::make_unique<Module>("machine", request, result, supervisor);
}

// A built-in machine. Its parameters are in platforms/FOLDER/NAME.toml, and its guest library in
// platforms/FOLDER/runtime.
struct MachineModel {
  std::string_view name;
  std::string_view folder;
  std::string_view communication;
  unsigned least_processors = 1;
  unsigned most_processors;
  std::vector<CounterDescription> (*counters)();
  // Throws InputError for settings that contradict one another.
  void (*check)(const Settings& settings, unsigned procs);
  // The processors that the settings call for, or 0. May be null.
  unsigned (*implied_processors)(const Settings& settings);
  // The guest's output goes to `result`.
  std::unique_ptr<Hardware> (*build)(const RunRequest& request, RunResult& result,
                                     Supervisor& supervisor);
};

}  // namespace oldiron
