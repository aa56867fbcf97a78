#pragma once

#include <algorithm>
#include <cstdint>
#include <oldiron/model.hpp>
#include <vector>

#include "search_stack.hpp"

namespace oldiron::dai {

using pdes::never;
using pdes::Time;

// Figs. 3 and 4 of Lin and Abraham 1993, with or without the alpha-beta pruning of Fig. 5.
template <class Network, bool Pruned>
class BoundSearch {
 public:
  using Lp = typename Network::Lp;
  using Input = typename Network::Input;

  explicit BoundSearch(Network& network) : stack_(network) {
    for (const Lp& lp : network.lps()) bounds_.resize(std::max(bounds_.size(), lp.inputs.size()));
  }

  std::uint32_t nodes_visited = 0;  // one word, so that counting costs little

  // Fig. 3. Calls `serve` for each message within the horizon, and returns the timestamp of the
  // earliest that remains.
  template <class Serve>
  Time serve_while_safe(Lp& lp, Time stop, Serve serve) {
    if (const Time first = Network::earliest(lp).time; first >= stop) return first;
    for (std::size_t i = 0; i < lp.inputs.size(); ++i) bounds_[i] = bound_on(lp.inputs[i]);
    for (;;) {
      // The horizon comes first: a message chosen before it might be overtaken meanwhile.
      const Time horizon = *std::min_element(bounds_.data(), bounds_.data() + lp.inputs.size());
      const auto event = Network::earliest(lp);
      if (event.time >= stop || event.time + Network::tie_margin > horizon) return event.time;
      serve(event);
      bounds_[static_cast<std::size_t>(event.input - lp.inputs.data())] = bound_on(*event.input);
    }
  }

 private:
  // A channel that holds a message cannot hide an earlier one, so it needs no search until that
  // message is served, and its ties already stand in their order.
  Time bound_on(const Input& input) {
    if (input.peek_own().head != never) return never;
    const Time bound = determine_b(*input.parent, 0, never);
    return input.peek_own().head == never ? bound : never;
  }

  // Fig. 4's determineB. The result matters to the caller only between alpha and beta.
  Time determine_b(const Lp& lp, Time alpha, Time beta) {
    ++nodes_visited;
    if (lp.active.load()) return lp.clock.load() + lp.lookahead;
    Time lb = never;
    if constexpr (Pruned) {
      const Time clock = lp.clock.load();
      lb = beta - lp.lookahead;
      if (clock >= lb) return clock + lp.lookahead;
      alpha = std::max(alpha - lp.lookahead, clock);
    }
    stack_.push(lp);
    for (const Input& input : lp.inputs) {
      auto [head, sent] = input.peek();
      if (head == never && stack_.contains(*input.parent)) {
        stack_.add_to_set(*input.parent, {&input, sent});
      } else if (head == never) {
        head = determine_b(*input.parent, alpha, lb);
        // The figure lacks this second look: the parent may have sent, and then moved on.
        head = std::min(head, input.peek().head);
      }
      lb = std::min(lb, head);
      if (Pruned && lb <= alpha) break;
    }
    if (!stack_.pop(lp)) lb = 0;
    return std::max(lp.clock.load(), lb) + lp.lookahead;
  }

  SearchStack<Network> stack_;
  std::vector<Time> bounds_;  // by input, of the LP being visited
};

}  // namespace oldiron::dai
