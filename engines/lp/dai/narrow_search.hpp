#pragma once

#include <cstdint>
#include <oldiron/model.hpp>
#include <vector>

#include "search_stack.hpp"

namespace oldiron::dai {

using pdes::Time;

// Fig. 4's search with the alpha-beta window closed on the one timestamp that the LP wants to
// serve, and with the channels that hold a message looked at first. These stand in for the two
// heuristics that Lin and Abraham mention and do not publish.
template <class Network>
class NarrowSearch {
 public:
  using Lp = typename Network::Lp;
  using Empty = typename Network::Empty;

  explicit NarrowSearch(Network& network) : stack_(network), empty_(network.channel_count()) {}

  std::uint32_t nodes_visited = 0;  // one word, so that counting costs little

  // Calls `serve` for each message that is safe, and returns the timestamp of the first that is
  // not.
  template <class Serve>
  Time serve_while_safe(Lp& lp, Time stop, Serve serve) {
    for (;;) {
      Empty* end = empty_.data();
      const auto event = Network::earliest(lp, [&](const Empty& seen) { *end++ = seen; });
      if (event.time >= stop ||
          !stay_clear(lp, event.time + Network::tie_margin, empty_.data(), end)) {
        return event.time;
      }
      serve(event);
    }
  }

 private:
  // Whether the LP can send nothing earlier than `needed`. Its empty inputs are listed at `first`.
  bool clear(const Lp& lp, Time needed, Empty* first) {
    ++nodes_visited;
    needed -= lp.lookahead;
    if (lp.clock.load() >= needed) return true;
    if (lp.active.load()) return false;
    Empty* end = first;
    for (const auto& input : lp.inputs) {
      const auto [head, sent] = input.peek();
      if (head < needed) return false;
      if (head == pdes::never) *end++ = {&input, sent};
    }
    return stay_clear(lp, needed, first, end);
  }

  // Whether nothing earlier than `needed` can arrive on these empty inputs of the LP.
  bool stay_clear(const Lp& lp, Time needed, Empty* first, Empty* end) {
    if (first == end) return true;
    stack_.push(lp);
    for (; first != end; ++first) {
      const Lp& parent = *first->input->parent;
      if (stack_.contains(parent)) {
        stack_.add_to_set(parent, *first);
        continue;
      }
      // The second look finds what the parent sent before it moved on.
      if (!clear(parent, needed, end) || first->input->peek().head < needed) break;
    }
    const bool sent_nothing = stack_.pop(lp);
    return sent_nothing && first == end;
  }

  SearchStack<Network> stack_;
  std::vector<Empty> empty_;  // of the LPs on the stack
};

}  // namespace oldiron::dai
