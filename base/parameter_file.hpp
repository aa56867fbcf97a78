#pragma once

#include <string>

#include "base/toml_file.hpp"
#include "include/oldiron/settings.hpp"

namespace oldiron {

// Each table with a `value` declares a parameter.
Settings declare_parameters(const TomlNode& file, const std::string& owner);

// Throws InputError if the file has anything but parameters and these keys.
void allow_beside_parameters(const TomlNode& file, const std::vector<std::string>& keys);

// Sets one parameter from a plain value, or from a table with `value` and perhaps `provenance`
// and `source`.
void override_parameter(Settings& settings, const TomlNode& entry);

}  // namespace oldiron
