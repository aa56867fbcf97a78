#pragma once

#include <optional>
#include <string>
#include <vector>

#include "include/oldiron/machine.hpp"
#include "library/replay/trace_reader.hpp"

namespace oldiron::replay {

// Memory references to put through a machine's caches.
struct Replay {
  Machine machine;
  std::vector<std::string> files;  // "-" is stdin
  std::optional<Format> format;
  std::optional<unsigned> procs;  // else those of the trace
  bool timed = false;
  std::uint64_t seed = 1;

  bool has_file_per_processor() const { return format == Format::cs4223; }
  bool is_timed() const { return timed || has_file_per_processor(); }
  bool classifies() const { return machine.settings.text("cache.classify") != "never"; }
};

// Throws InputError.
Record run(const Replay& replay);

// The caches' counters as a table for people.
std::string summary(const Record& record);

}  // namespace oldiron::replay
