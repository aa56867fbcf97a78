#include "workloads/phold/host/builder.hpp"

#include "workloads/common/host/partition.hpp"

namespace oldiron::phold {

namespace {

void check(const BuildRequest& request) {
  check_initial_events(
      request.settings.number("phold.lps") * request.settings.number("phold.population"),
      "phold.lps times phold.population");
}

}  // namespace

pdes::Setup build(const BuildRequest& request) {
  check(request);
  pdes::Setup setup = setup_for(request);
  setup.stop = static_cast<pdes::Time>(request.settings.count("phold.stop"));
  topology::partition(setup, request.settings.count("phold.lps"), "blocks");
  return setup;
}

const Workload workload{
    .name = "phold", .check = check, .prepare = [](const BuildRequest& request) {
      return lp_work(build(request));
    }};

}  // namespace oldiron::phold
