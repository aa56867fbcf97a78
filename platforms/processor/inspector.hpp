#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "platforms/processor/processor.hpp"

namespace oldiron::os {

using Processors = std::vector<std::unique_ptr<Processor>>;

// For use once the agenda has settled the processors. None changes the guest.

// "processor 0 waits in ...; processors 1, 2 spin in ..."
std::string whereabouts(Process& process, const Processors& processors);

// Whether every thread is blocked for good, or spins on memory that none of them will change.
bool is_stuck(Process& process, const Processors& processors);

// The whereabouts, if it is stuck.
std::optional<std::string> find_deadlock(Process& process, const Processors& processors);

}  // namespace oldiron::os
