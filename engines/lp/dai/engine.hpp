#pragma once

// The DAI scheme of Lin and Abraham 1993. An LP with an empty input searches its ancestors' clocks
// and channels, without locks, for a bound on what can still arrive. It never deadlocks.

#include <numeric>
#include <utility>
#include <vector>

#include <oldiron/engine/workers.hpp>
#include "bound_search.hpp"
#include "engines/lp/common/blocked_counter.hpp"
#include "engines/lp/common/shared_network.hpp"
#include "narrow_search.hpp"
#include "serve.hpp"

namespace oldiron::dai {

template <pdes::Model M, class Search>
class Simulator {
 public:
  Simulator(const M& model, const pdes::Setup& setup)
      : network_(model, setup), stop_(setup.stop), nodes_(setup.processors), idle_(setup.lps()) {}

  pdes::Result run() {
    pdes::on_all_processors(static_cast<unsigned>(nodes_.size()), [&](unsigned processor) {
      Search search(network_);
      pdes::timed_together(
          [&] { nodes_[processor] = visit_round_robin(network_.lps_of(processor), search); });
    });
    pdes::Result result = network_.result();
    const std::uint64_t nodes = std::accumulate(nodes_.begin(), nodes_.end(), std::uint64_t{0});
    result.counts["nodes_visited"] = nodes;
    result.ratios["nodes_per_event"] =
        static_cast<double>(nodes) / static_cast<double>(std::max<std::uint64_t>(result.events, 1));
    return result;
  }

 private:
  using Network = pdes::SharedNetwork<M>;
  using Lp = typename Network::Lp;

  // Section 5.1. The counter serves only to find the end, when no LP has a message before the stop.
  // Returns the number of nodes searched.
  std::uint64_t visit_round_robin(const std::vector<Lp*>& lps, Search& search) {
    for (std::uint64_t nodes = 0;; nodes += std::exchange(search.nodes_visited, 0)) {
      const pdes::BlockedCounter::Epoch epoch = idle_.epoch();
      if (finished_.load()) return nodes;
      bool progress = false;
      bool idle = true;
      oldiron_set_activity(OLDIRON_SEARCH);
      for (Lp* lp : lps) {
        const Time waiting = search.serve_while_safe(*lp, stop_, [&](auto event) {
          oldiron_set_activity(OLDIRON_WORK);
          serve_actively(network_, *lp, event);
          oldiron_set_activity(OLDIRON_SEARCH);
          progress = true;
        });
        idle &= waiting >= stop_;
      }
      if (progress) {
        idle_.report_progress();
      } else if (idle) {
        idle_.report_blocked(epoch, lps.size(), never,
                             [&](Time /*bound*/) { finished_.store(true); });
      }
    }
  }

  Network network_;
  Time stop_;
  std::vector<std::uint64_t> nodes_;  // by processor
  pdes::BlockedCounter idle_;
  alignas(pdes::cache_line) pdes::Shared<bool> finished_;
};

template <pdes::Model M>
pdes::Result simulate(const M& model, const pdes::Setup& setup) {
  using Network = pdes::SharedNetwork<M>;
  const std::string& search = setup.text("dai.search");
  if (search == "none") return Simulator<M, BoundSearch<Network, false>>(model, setup).run();
  if (search == "alpha-beta") return Simulator<M, BoundSearch<Network, true>>(model, setup).run();
  return Simulator<M, NarrowSearch<Network>>(model, setup).run();
}

}  // namespace oldiron::dai

namespace oldiron::engine {
using dai::simulate;
}
