#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace oldiron::cache {

// The Symmetry's manuals call `exclusive` Private. An `owned` line is shared and dirty, and this
// cache must write it back: Dragon's Shared-modified.
enum class State : std::uint8_t { invalid, shared, exclusive, modified, owned };
enum class Use : std::uint8_t { read, write };
enum class Transaction : std::uint8_t {
  read,
  read_invalidate,
  invalidate,
  update,         // a word, to the other caches
  write_through,  // a word, to memory
  write_back,
  none,
};

constexpr unsigned word_bytes = 4;

constexpr bool is_dirty(State state) { return state == State::modified || state == State::owned; }
constexpr bool is_only_copy(State state) {
  return state == State::exclusive || state == State::modified;
}

// What a processor's access does.
struct UseRule {
  Transaction needs;
  State alone;                                     // the next state if no other cache keeps a copy
  State with_copy;                                 // and if one does
  Transaction then_with_copy = Transaction::none;  // which may call for a second transaction
};

// What another cache's transaction does to a copy of its line.
enum class Reply : std::uint8_t {
  nothing,
  supply,            // sends the line
  supply_and_flush,  // sends the line, and memory takes it too
};
struct SnoopRule {
  State next = State::invalid;
  Reply reply = Reply::nothing;
};

struct Protocol {
  static constexpr std::size_t states = 5;

  std::string_view name;
  std::array<std::array<UseRule, 2>, states> uses;
  std::array<std::array<SnoopRule, 5>, states> snoops;  // write-backs are not snooped
  // Whether a line that a cache supplies is counted as cache-to-cache, rather than as memory's.
  bool counts_transfers = true;

  const UseRule& rule(State state, Use use) const {
    return uses[static_cast<std::size_t>(state)][static_cast<std::size_t>(use)];
  }
  const SnoopRule& rule(State state, Transaction seen) const {
    return snoops[static_cast<std::size_t>(state)][static_cast<std::size_t>(seen)];
  }
};

const Protocol& protocol_named(std::string_view name);

}  // namespace oldiron::cache
