#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "include/oldiron/settings.hpp"

namespace oldiron::calls {

// As many as 16-bit link numbers allow.
constexpr unsigned most_centres = 360;

struct Network {
  struct Link {
    unsigned from = 0;  // the lower
    unsigned to = 0;
    double erlangs = 0;
    int trunks = 0;
    int planned_trunks = 0;  // before any failure
  };

  std::vector<std::string> centres;
  std::vector<Link> links;  // by `from`, then `to`
};

// Enough to block a few percent of this load.
int trunks_for(double erlangs);

// The network that the settings ask for. Throws InputError.
Network make_network(const Settings& settings, std::uint64_t seed);

// SNDlib's native format, whose demands are scaled to `total_erlangs`, or CSV. Throws InputError.
Network read_network(const std::string& file, double total_erlangs);

}  // namespace oldiron::calls
