#pragma once

#include "include/oldiron/record.hpp"
#include "platforms/kernel/replay.hpp"

namespace oldiron::delta {

// Puts messages through the network alone, without its nodes' software.
Record replay_messages(const Settings& settings, std::uint64_t seed, unsigned nodes,
                       const MessageSource& source);

}  // namespace oldiron::delta
