#include "workloads/sharks/host/builder.hpp"

#include <array>

#include "workloads/common/host/grid.hpp"
#include "workloads/sharks/guest/sector.hpp"

namespace oldiron::sharks {

pdes::Setup build(const BuildRequest& request) {
  pdes::Setup setup = setup_for(request);
  // The model has two timestamps for each time unit.
  setup.stop = 2 * static_cast<pdes::Time>(request.settings.count("sharks.stop"));
  std::array<topology::Step, neighbours + 1> steps{};
  for (const int south : {-1, 0, 1}) {
    for (const int east : {-1, 0, 1}) steps.at(output_toward(east, south)) = {east, south};
  }
  topology::lay_out_grid(setup, request.settings.small_count("sharks.size"), steps);
  return setup;
}

const Workload workload{
    .name = "sharks",
    .check = [](const BuildRequest&) {},
    .prepare = [](const BuildRequest& request) { return lp_work(build(request)); }};

}  // namespace oldiron::sharks
