#pragma once

#include "run_request.hpp"  // IWYU pragma: export

namespace oldiron {

// Emulates in a child process, so it can be called any number of times. Throws InputError; what
// the guest does wrong is in the record.
RunResult run(const RunRequest& request);

}  // namespace oldiron
