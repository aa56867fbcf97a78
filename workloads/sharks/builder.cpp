#include "workloads/sharks/builder.hpp"

#include <array>

#include "workloads/sharks/sector.hpp"
#include "workloads/topology/grid.hpp"

namespace oldiron::sharks {

pdes::Setup build(const Order& order) {
  pdes::Setup setup = setup_for(order);
  // The model has two timestamps for each time unit.
  setup.stop = 2 * static_cast<pdes::Time>(order.settings.count("sharks.stop"));
  std::array<topology::Step, neighbours + 1> steps{};
  for (const int south : {-1, 0, 1}) {
    for (const int east : {-1, 0, 1}) steps.at(output_toward(east, south)) = {east, south};
  }
  topology::lay_out_grid(setup, order.settings.small_count("sharks.size"), steps);
  return setup;
}

const Workload workload{.name = "sharks",
                        .engine_header = "engine.hpp",
                        .main = OLDIRON_MODEL_MAIN("sharks"),
                        .check = [](const Order&) {},
                        .prepare = [](const Order& order) { return lp_work(build(order)); },
                        .free_order = true};

}  // namespace oldiron::sharks
