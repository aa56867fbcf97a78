#pragma once

#include <optional>

#include "base/toml_file.hpp"
#include "include/oldiron/simulate.hpp"
#include "library/rerun/order.hpp"

namespace oldiron::study {

// The keys of a file, figure or curve that say which program runs, and with what.
inline const std::vector<std::string> program_keys{"program", "arguments", "flags", "files",
                                                   "stdin"};

// Changes only what the table gives. Paths start at `folder`. Throws InputError.
void read_program(const TomlNode& table, const std::filesystem::path& folder,
                  runs::Program& program);

// Stands where a workload would, with a setting program.NAME for each {NAME} in the program's
// arguments and flags.
Component component_of(const runs::Program& program);

// With {NAME}, {procs} and {seed} filled in. Throws InputError if one has no value.
runs::Program filled_in(runs::Program program, const Simulation& point);

}  // namespace oldiron::study
