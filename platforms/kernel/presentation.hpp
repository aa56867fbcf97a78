#pragma once

// What a machine tells the traces, the viewer and the reports about itself.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "platforms/kernel/time.hpp"

namespace oldiron {

// The parts of a machine that have a lane in a trace.
struct Lanes {
  struct Bus {
    Picoseconds cycle = 0;
    unsigned line_bytes = 0;
  };
  struct Network {
    std::vector<unsigned> sides;  // nodes are numbered along the first side first
    bool is_cube = false;
    double bytes_per_second = 0;  // of a link
  };

  std::vector<std::string> processors;  // the names of those that execute the guest
  std::optional<Bus> bus;
  std::optional<Network> network;  // whose nodes have a kernel that passes messages
  bool has_array = false;
};

// "node 0", "node 1" and so on.
inline std::vector<std::string> numbered(const std::string& name, unsigned count) {
  std::vector<std::string> names;
  names.reserve(count);
  for (unsigned number = 0; number < count; ++number) {
    names.push_back(name + ' ' + std::to_string(number));
  }
  return names;
}

// One part of a unit's time. The shares whose counters are of one group add up to the whole.
struct TimeShare {
  std::string_view measure;  // what studies call its percentage
  std::string_view counter;
  std::string_view label;
  bool is_idle = false;

  std::string_view unit() const { return counter.substr(0, counter.find('.')); }
};

struct SummaryLine {
  std::string label;
  std::string text;
};

}  // namespace oldiron
