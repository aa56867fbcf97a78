#pragma once

// What run() takes and gives back.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "machine.hpp"
#include "record.hpp"

namespace oldiron {

// The statuses of a run that oldiron had to stop.
constexpr int max_time_status = 124;
constexpr int fault_status = 125;

// Is given each piece that the guest writes to descriptor 4, and returns what to keep in its place.
// It is called in the emulating process, so its state is its own there, and it must not throw.
using OutputReducer = std::function<std::string(std::string_view written)>;

class Instrument;

struct RunRequest {
  Machine machine;
  unsigned procs = 1;
  std::uint64_t seed = 1;
  std::filesystem::path executable;
  std::vector<std::string> arguments;
  std::filesystem::path directory = ".";  // all the files that the guest can reach
  std::optional<double> max_seconds;      // of emulated time
  // If set, this is the guest's stdin, and its stdout and stderr come back in the result.
  // Otherwise it has the caller's.
  std::optional<std::string> console_input;
  std::vector<std::string> model_inputs;  // for each of the guest's processes, on descriptor 3
  OutputReducer model_reducer;            // if empty, all is kept
  std::vector<std::shared_ptr<Instrument>> instruments;  // see observe.hpp
  std::string title;  // what the record calls the program, if not by the executable's name
  // Whether the record holds the executable and what the guest read, so that rerun() needs no more.
  bool keeps_inputs = false;
  // Host threads, which a machine that passes messages can use. They change nothing in the record.
  // 0 stands for the variable OLDIRON_THREADS, or else for 1.
  unsigned threads = 0;
};

struct RunResult {
  Record record;
  std::string console_output;
  std::string model_output;  // what the guest wrote to descriptor 4, or what the reducer kept
};

}  // namespace oldiron
