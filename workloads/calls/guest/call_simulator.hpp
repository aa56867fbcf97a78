#pragma once

// The sequential engine times this, and the builder warms the network up with it.

#include <queue>
#include <vector>

#include "workloads/calls/guest/shard.hpp"

namespace oldiron::calls {

// Routes the calls that arrive in [start, end) on a shard that holds every link, and calls `work`
// with each, and its link. Only arrivals need one order: a link catches up with its departures when
// it is asked.
template <class Work>
void simulate_calls(Shard& shard, Time start, Time end, Work work) {
  using Entry = std::pair<Time, Link*>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> arrivals;
  for (Link& link : shard.links) arrivals.emplace(link.upcoming.arrival, &link);
  for (Time next_refresh = start; arrivals.top().first < end;) {
    Link& link = *arrivals.top().second;
    arrivals.pop();
    const Call call = link.draw(shard.parameters);
    arrivals.emplace(link.upcoming.arrival, &link);
    work(link, call);
    if (call.arrival >= next_refresh) {
      const Time refreshed = call.arrival - call.arrival % shard.parameters.refresh;
      shard.record_states(refreshed);
      next_refresh = refreshed + shard.parameters.refresh;
    }
    // Departures go before an arrival at the same time.
    const auto busy = [&](Link& any) {
      any.depart_before(call.arrival + 1);
      return any.in_use();
    };
    const auto has_room = [&](LinkId id) {
      return shard.links[id].takes_via(busy(shard.links[id]));
    };
    if (link.takes_direct(busy(link))) {
      link.take_trunk(call.completion);
      ++link.counts.direct;
    } else if (const auto vias = shard.choose_vias(link, call.via_draw);
               vias && has_room(vias->first) && has_room(vias->second)) {
      for (const LinkId id : {vias->first, vias->second}) {
        shard.links[id].take_trunk(call.completion);
        ++shard.links[id].counts.via_carried;
      }
      ++link.counts.rerouted;
    } else {
      ++link.counts.blocked;
    }
  }
}

}  // namespace oldiron::calls
