#pragma once

#include <cstdint>

#include "run.hpp"

namespace oldiron {

// Like run(), but first waits for gdb on this port of 127.0.0.1, or on a free one if it is 0.
// Says on stderr how to connect. Throws InputError if the port cannot be had.
RunResult run_under_gdb(const RunRequest& request, std::uint16_t port);

}  // namespace oldiron
