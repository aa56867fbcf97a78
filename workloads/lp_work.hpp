#pragma once

#include "include/guest/oldiron/setup.hpp"
#include "workloads/workload.hpp"

// Workload::main for a model in workloads/NAME/model.hpp, or for the one called Model.
#define OLDIRON_MODEL_MAIN(name) OLDIRON_MAIN_FOR(name, "Model")
#define OLDIRON_MAIN_FOR(name, model)                                                      \
  "#include \"engines/common/guest_main.hpp\"\n"                                           \
  "#include \"workloads/" name                                                             \
  "/model.hpp\"\n"                                                                         \
  "int main() {{ return oldiron::pdes::guest_main({0}::simulate<oldiron::" name "::" model \
  ">); }}\n"

namespace oldiron {

// Adds each line of "type name value" to the result.
void read_result_lines(const std::string& output, double seconds, Record::Simulation& simulation);

// All but the network, which is the builder's to add.
pdes::Setup setup_for(const Order& order);

// For a guest whose main is pdes::guest_main.
GuestWork lp_work(const pdes::Setup& setup);

// Throws InputError if a model would start with too many. `cause` names the settings.
void check_initial_events(double events, std::string_view cause);

}  // namespace oldiron
