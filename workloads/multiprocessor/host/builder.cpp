#include "workloads/multiprocessor/host/builder.hpp"

#include "workloads/common/host/partition.hpp"
#include "workloads/multiprocessor/guest/layout.hpp"

namespace oldiron::multiprocessor {

pdes::Setup build(const BuildRequest& request) {
  const Settings& settings = request.settings;
  const Layout layout(settings.small_count("multiprocessor.size"));
  pdes::Setup setup = setup_for(request);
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

const Workload workload{"multiprocessor", [](const BuildRequest&) {},
                        [](const BuildRequest& request) { return lp_work(build(request)); }};

}  // namespace oldiron::multiprocessor
