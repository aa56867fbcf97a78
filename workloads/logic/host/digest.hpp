#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "workloads/logic/guest/circuit.hpp"

namespace oldiron::logic {

// Of every node's output changes. It is what pdes::Result makes of a pdes::History for each node,
// with each change's Event in the place of an arrival, so a model in a guest can arrive at it too.
class WaveformDigest {
 public:
  explicit WaveformDigest(std::size_t nodes) : histories_(nodes) {}

  // In the order of time, for each node.
  void add(NodeId node, Event change) {
    History& history = histories_[node];
    ++history.events;
    history.hash = (std::rotl(history.hash, 13) ^ change) * 9;
  }

  std::uint64_t events() const {
    std::uint64_t sum = 0;
    for (const History& history : histories_) sum += history.events;
    return sum;
  }

  std::uint64_t value() const {
    std::uint64_t digest = 0xcbf29ce484222325U;
    for (const History& history : histories_) {
      for (const std::uint32_t word : {history.events, history.hash}) {
        digest = (digest ^ word) * 0x100000001b3U;
        digest ^= digest >> 32U;
      }
    }
    return digest;
  }

 private:
  struct History {
    std::uint32_t events = 0;
    std::uint32_t hash = 0;
  };

  std::vector<History> histories_;
};

}  // namespace oldiron::logic
