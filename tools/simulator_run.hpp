#pragma once

#include "include/guest/oldiron/setup.hpp"
#include "include/oldiron/run.hpp"

namespace oldiron {

// Runs a guest whose main is pdes::guest_main, and puts its result in the record.
Record run_simulator(RunRequest request, const pdes::Setup& setup);

}  // namespace oldiron
