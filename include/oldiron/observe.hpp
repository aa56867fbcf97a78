#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "run.hpp"

namespace oldiron {

// What to write about a run besides its record. An empty path asks for nothing. None of it changes
// the run's timing.
struct Observation {
  std::filesystem::path profile_file;  // text; "-" is stderr
  std::filesystem::path callgrind_file;
  std::filesystem::path references_file;  // for replay, in the format ncsu
  std::filesystem::path messages_file;    // for replay, as CSV

  std::vector<std::filesystem::path> trace_files;  // each .vcd or .json
  std::filesystem::path view_file;
  // The emulated time that the traces and the view cover. By default they begin with the timed
  // region, if there is one.
  std::optional<double> from_seconds;
  std::optional<double> until_seconds;
  std::uint64_t most_bytes = 64U << 20U;  // of each of them

  // After two seconds, a line on stderr says how far the run has come. It is for a terminal.
  bool shows_progress = false;
};

// Makes the run write these files as it ends. Throws InputError if it could not.
void observe(RunRequest& request, const Observation& observation);

}  // namespace oldiron
