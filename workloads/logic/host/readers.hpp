#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "workloads/logic/host/netlist.hpp"

namespace oldiron::logic {

// All throw InputError, naming the line.
Netlist parse_bench(std::string_view text, const std::string& file);
Netlist parse_blif(std::string_view text, const std::string& file);
// Either format, told from the contents.
Netlist read_netlist(const std::filesystem::path& file);

}  // namespace oldiron::logic
