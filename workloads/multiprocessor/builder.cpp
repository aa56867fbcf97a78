#include "workloads/multiprocessor/builder.hpp"

#include "workloads/multiprocessor/layout.hpp"
#include "workloads/topology/partition.hpp"

namespace oldiron::multiprocessor {

pdes::Setup build(const Order& order) {
  const Settings& settings = order.settings;
  const Layout layout(settings.small_count("multiprocessor.size"));
  pdes::Setup setup = setup_for(order);
  setup.stop = static_cast<pdes::Time>(settings.count("multiprocessor.cycles"));
  for (const bool replies : {false, true}) {
    for (unsigned line = 0; line < layout.size; ++line) {
      unsigned from = (replies ? layout.half() : 0) + line;
      for (unsigned stage = 0; stage <= layout.stages; ++stage) {
        const unsigned to = layout.entered(replies, stage, line);
        setup.channels.push_back({from, to});
        from = to;
      }
    }
  }
  for (unsigned processor = 0; processor < layout.size; ++processor)
    setup.channels.push_back({processor, processor});
  topology::partition(setup, layout.lps(), settings.text("multiprocessor.partition"));
  return setup;
}

const Workload workload{"multiprocessor", "engine.hpp", OLDIRON_MODEL_MAIN("multiprocessor"),
                        [](const Order&) {},
                        [](const Order& order) { return lp_work(build(order)); }};

}  // namespace oldiron::multiprocessor
