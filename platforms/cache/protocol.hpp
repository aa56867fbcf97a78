#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace oldiron::cache {

// The Symmetry's manuals call `exclusive` Private.
enum class State : std::uint8_t { invalid, shared, exclusive, modified };
enum class Use : std::uint8_t { read, write };
enum class Transaction : std::uint8_t { read, read_invalidate, invalidate, write_back, none };

// What a processor's access does.
struct UseRule {
  Transaction needs;
  State alone;      // the next state if no other cache keeps a copy
  State with_copy;  // and if one does
};

// What another cache's transaction does to a copy of its line.
enum class Reply : std::uint8_t {
  nothing,
  supply,            // sends the line
  supply_and_flush,  // sends the line, and memory takes it too
};
struct SnoopRule {
  State next;
  Reply reply = Reply::nothing;
};

struct Protocol {
  static constexpr std::size_t states = 4;

  std::string_view name;
  std::array<std::array<UseRule, 2>, states> uses;
  std::array<std::array<SnoopRule, 3>, states> snoops;  // write-backs are not snooped

  const UseRule& rule(State state, Use use) const {
    return uses[static_cast<std::size_t>(state)][static_cast<std::size_t>(use)];
  }
  const SnoopRule& rule(State state, Transaction seen) const {
    return snoops[static_cast<std::size_t>(state)][static_cast<std::size_t>(seen)];
  }
};

const Protocol& protocol_named(std::string_view name);

}  // namespace oldiron::cache
