#pragma once

#include <string>
#include <vector>

#include "record.hpp"
#include "settings.hpp"

namespace oldiron {

struct Machine {
  std::string name;
  std::string summary;
  std::string base;           // the built-in machine whose modules it is made of
  std::string communication;  // "shared memory", "messages" or "a SIMD array"
  unsigned most_processors = 1;
  Settings settings;
  std::vector<CounterDescription> counters;
  unsigned least_processors = 1;
};

std::vector<std::string> machine_names();

// A built-in machine by its name, or a variant from a TOML file. Throws InputError.
Machine load_machine(const std::string& name_or_file);

// 1, unless the settings give the machine a shape. A CM-2 is whole.
unsigned default_processors(const Machine& machine);

// Throws InputError unless such a machine can be built.
void check_machine(const Machine& machine, unsigned procs);

}  // namespace oldiron
