#pragma once

// Time partitioning, after Heidelberger and Stone 1990. Each processor simulates its stretch from
// an empty cache, and then fixes it up from its predecessor's final state.

#include "stretch.hpp"
#ifdef OLDIRON_NODES
#include "node_member.hpp"
#else
#include "shared_member.hpp"
#endif

namespace oldiron::time_partition {

// Every processor gets the whole result.
inline pdes::Result simulate_stretch(Problem problem, Member& member) {
  Stretch stretch(problem, member);
  const bool has_predecessor = member.id() > 0;
  const bool has_successor = member.id() + 1 < problem.processors;
  unsigned passes = 0;
  std::uint64_t misses = 0;
  member.timed([&] {
    stretch.simulate_from_empty();
    // Pass n leaves the first n + 1 stretches right, so there are fewer passes than processors.
    for (bool is_stale = problem.processors > 1; is_stale; ++passes) {
      member.hand_over(stretch.final_state(), stretch.next_start());
      const bool ends_otherwise = has_predecessor && stretch.fix_up();
      is_stale = member.sum(ends_otherwise && has_successor ? 1 : 0) > 0;
    }
    misses = member.sum(stretch.misses());
  });
  const std::uint64_t digest =
      member.sum(cache_trace::digest_of(stretch.missed(), problem.stretch_start(member.id())));
  const std::uint64_t simulated_again = member.sum(stretch.simulated_again());
  pdes::Result result = result_of(problem, misses, digest);
  result.counts["fix_up_passes"] = passes;
  result.counts["simulated_again"] = simulated_again;
  return result;
}

inline pdes::Result simulate_cache(const Problem& problem) {
  return run_team(problem, simulate_stretch);
}

}  // namespace oldiron::time_partition

namespace oldiron::engine {
using time_partition::simulate_cache;
}
