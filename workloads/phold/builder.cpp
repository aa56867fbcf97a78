#include "workloads/phold/builder.hpp"

#include "workloads/topology/partition.hpp"

namespace oldiron::phold {

namespace {

void check(const Order& order) {
  check_initial_events(
      order.settings.number("phold.lps") * order.settings.number("phold.population"),
      "phold.lps times phold.population");
}

}  // namespace

pdes::Setup build(const Order& order) {
  check(order);
  pdes::Setup setup = setup_for(order);
  setup.stop = static_cast<pdes::Time>(order.settings.count("phold.stop"));
  topology::partition(setup, order.settings.count("phold.lps"), "blocks");
  return setup;
}

const Workload workload{.name = "phold",
                        .engine_header = "engine.hpp",
                        .main = OLDIRON_MODEL_MAIN("phold"),
                        .check = check,
                        .prepare = [](const Order& order) { return lp_work(build(order)); },
                        .free_order = true};

}  // namespace oldiron::phold
