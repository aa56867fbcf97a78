#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

#include "workloads/calls/guest/shard.hpp"

namespace oldiron::calls {

// What an engine has counted on one node, besides what is in its own links.
struct Tally {
  std::map<LinkId, LinkCounts> other_links;
  std::map<std::string, std::uint64_t>
      counts;  // summed over the nodes; a name with a bracket is a rule's
};

// A node's output is a series of these, each written whole.
struct TallyEntry {
  std::uint64_t count = 0;
  LinkCounts link_counts;
  std::uint32_t link = no_link;  // or it is a count with a name
  std::array<char, 48> name{};
};
static_assert(sizeof(TallyEntry) == 80);

}  // namespace oldiron::calls
