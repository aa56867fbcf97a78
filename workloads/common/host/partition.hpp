#pragma once

#include <string>
#include <vector>

#include "include/guest/oldiron/setup.hpp"

namespace oldiron::topology {

// Gives the setup's LPs their owners, in equal shares. `method` is one of:
//   random
//   blocks   runs of consecutive LPs
//   strings  chains that follow the channels, each to the processor that has least
void partition(pdes::Setup& setup, std::size_t lps, const std::string& method);

}  // namespace oldiron::topology
