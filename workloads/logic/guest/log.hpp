#pragma once

// What a logic simulator writes to descriptor 4: entries, and after the last of them lines of
// "type name value". The host makes the waveforms and their digest from the entries.

#include <cstdint>
#include <map>
#include <string>

#include "workloads/logic/guest/circuit.hpp"

namespace oldiron::logic {

// An event that a node has sent, stamped with the time of its output's change. It withdraws the
// node's earlier entries with the same or a later time, and may repeat the value that then stands.
struct Entry {
  enum Mark : NodeId {
    final_before = UINT32_MAX - 2,  // `event` is a time, and nothing before it will be withdrawn
    overflow,                       // `event` is a node whose queue was full; the run is over
    end,
  };

  NodeId node;  // or a mark
  Event event;
};

// What an engine adds to the record's result.
struct Result {
  std::map<std::string, std::uint64_t> counts;
  std::map<std::string, double> ratios;
};

}  // namespace oldiron::logic
