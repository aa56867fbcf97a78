#pragma once

#include <string>

#include "base/toml_file.hpp"
#include "include/oldiron/machine.hpp"

namespace oldiron::compare {

// The settings under which a machine's communication takes next to no time.
struct FreeCommunication {
  std::string meaning;
  std::vector<TomlNode> settings;

  // Throws InputError.
  Machine applied_to(Machine machine) const;
};

// The [free_communication] of the machine's file, or else of its base's. Throws InputError.
FreeCommunication load_free_communication(const std::string& name_or_file);

}  // namespace oldiron::compare
