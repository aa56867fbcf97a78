#pragma once

#include <unistd.h>

#include <cstdlib>
#include <vector>

#include "workloads/calls/guest/tally.hpp"

namespace oldiron::calls {
namespace wire {

inline void read_bytes(void* into, std::size_t bytes) {
  constexpr int shard_descriptor = 3;
  if (::read(shard_descriptor, into, bytes) != static_cast<ssize_t>(bytes)) std::abort();
}

template <class T>
T read_one() {
  T value;
  read_bytes(&value, sizeof value);
  return value;
}

template <class T>
std::vector<T> read_list() {
  std::vector<T> values(read_one<std::uint32_t>());
  read_bytes(values.data(), values.size() * sizeof(T));
  return values;
}

inline void write_entry(const TallyEntry& entry) {
  constexpr int tally_descriptor = 4;
  if (::write(tally_descriptor, &entry, sizeof entry) != sizeof entry) std::abort();
}

}  // namespace wire

// The whole of a simulator's main, on each node.
inline int guest_main(Tally (*simulate)(Shard&)) {
  Shard shard;
  shard.parameters = wire::read_one<Parameters>();
  shard.link_between = wire::read_list<LinkId>();
  shard.owners = wire::read_list<std::uint16_t>();
  shard.places = wire::read_list<LinkId>();
  for (const LinkFacts& facts : wire::read_list<LinkFacts>())
    shard.links.push_back({facts, wire::read_list<Time>()});

  const Tally tally = simulate(shard);

  for (Link& link : shard.links) {
    link.depart_before(shard.parameters.end);
    link.counts.in_use = static_cast<std::uint32_t>(link.in_use());
    wire::write_entry({.link_counts = link.counts, .link = link.id});
  }
  for (const auto& [id, counts] : tally.other_links)
    wire::write_entry({.link_counts = counts, .link = id});
  for (const auto& [name, count] : tally.counts) {
    TallyEntry entry{.count = count};
    name.copy(entry.name.data(), entry.name.size() - 1);
    wire::write_entry(entry);
  }
  std::_Exit(0);  // nothing needs tearing down
}

}  // namespace oldiron::calls
