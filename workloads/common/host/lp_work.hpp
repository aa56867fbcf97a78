#pragma once

#include "include/guest/oldiron/setup.hpp"
#include "workloads/common/host/workload.hpp"

namespace oldiron {

// Adds each line of "type name value" to the result.
void read_result_lines(const std::string& output, double seconds, Record::Simulation& simulation);

// All but the network, which is the builder's to add.
pdes::Setup setup_for(const BuildRequest& request);

// For a guest whose main is pdes::guest_main.
GuestWork lp_work(const pdes::Setup& setup);

// Throws InputError if a model would start with too many. `cause` names the settings.
void check_initial_events(double events, std::string_view cause);

}  // namespace oldiron
