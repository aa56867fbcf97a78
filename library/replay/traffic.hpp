#pragma once

#include "library/replay/network_replay.hpp"

namespace oldiron::replay {

struct LoadPoint {
  double offered = 0;  // by each node that sends, as a share of one channel's bandwidth
  double accepted = 0;
  Record record;
};

// Poisson traffic at rising loads. The pattern is uniform, transpose or hot-spot. Throws
// InputError.
std::vector<LoadPoint> latency_against_load(const NetworkReplay& network,
                                            const std::string& pattern);

}  // namespace oldiron::replay
