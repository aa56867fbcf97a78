#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "record.hpp"
#include "settings.hpp"

namespace oldiron {

// How a machine's processors communicate.
enum class Communication : std::uint8_t { shared_memory, messages, simd_array };

// In the order of the enumeration.
inline constexpr std::array<std::string_view, 3> communication_names{"shared memory", "messages",
                                                                     "a SIMD array"};

constexpr std::string_view name_of(Communication communication) {
  return communication_names.at(static_cast<std::size_t>(communication));
}
std::optional<Communication> communication_named(std::string_view name);

struct Machine {
  std::string name;
  std::string summary;
  std::string base;           // the built-in machine whose modules it is made of
  std::string communication;  // one of communication_names
  unsigned most_processors = 1;
  Settings settings;
  std::vector<CounterDescription> counters;
  unsigned least_processors = 1;

  bool has(Communication wanted) const { return communication == name_of(wanted); }
};

// The first is the default.
std::vector<std::string> machine_names();

// A built-in machine by its name, or a variant from a TOML file. Throws InputError.
Machine load_machine(const std::string& name_or_file);

// 1, unless the settings give the machine a shape. A CM-2 is whole.
unsigned default_processors(const Machine& machine);

// Throws InputError unless such a machine can be built.
void check_machine(const Machine& machine, unsigned procs);

}  // namespace oldiron
