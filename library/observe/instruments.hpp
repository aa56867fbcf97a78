#pragma once

#include <memory>

#include "include/oldiron/observe.hpp"
#include "platforms/kernel/instrument.hpp"

namespace oldiron::observing {

// Each is null if the observation asks nothing of it, and throws InputError if it asks what the
// request's machine cannot give.

// The profile and the memory references.
std::shared_ptr<Instrument> instruction_instrument(const Observation& observation,
                                                   const RunRequest& request);
// The traces, the view and the messages.
std::shared_ptr<Instrument> timeline_instrument(const Observation& observation,
                                                const RunRequest& request);

// The line on the terminal.
std::shared_ptr<Instrument> progress_instrument(const Observation& observation,
                                                const RunRequest& request);

}  // namespace oldiron::observing
