#pragma once

// The bounded lag algorithm of Lubachevsky, "Efficient distributed event-driven simulations of
// multiple-loop networks", 1989. A node is an LP, T(i) is the time of node i's earliest event, and
// the floor is the least T(i). No event beyond floor + B is processed, so only the nodes within a
// delay of B can affect a node in time to matter, and it need look at no others.

#include <oldiron/engine.hpp>

#include "sphere.hpp"

namespace oldiron::engine {

using pdes::never;

// Each processor has one, for its share of the nodes.
template <pdes::Model M>
class BoundedLag {
 public:
  using Message = typename M::Message;
  using Packet = pdes::Packet<Message>;
  using Output = pdes::RoutedOutput<BoundedLag>;

  struct Node {
    pdes::LpCore<M, Output, pdes::LocalVector<Output>> core;
    unsigned inputs = 0;
    Time clock = 0;
    pdes::EventHeap<M> pool;
    pdes::LocalVector<Neighbour> sphere;
    Time alpha = 0;  // the earliest time at which another node can affect it

    Time t() const { return pool.first_time(); }
  };

  BoundedLag(const pdes::Setup& setup, pdes::Transport<Packet>& transport)
      : share(setup, transport.id),
        transport_(transport),
        b_(static_cast<Time>(setup.number("lag.bound"))),
        own_times_(setup.lps(), never) {
    const Spheres spheres(share.model, setup);
    for (Node& node : share.lps) node.sphere = spheres.around(node.core.id, b_);
  }

  pdes::Sums run() {
    for (Node& node : share.lps) node.clock = node.core.start(share.model);
    std::uint64_t iterations = 0;
    transport_.timed([&] {
      for (Time floor = next_floor(); floor < share.stop; floor = next_floor()) {
        const Time last = std::min(floor + b_, share.stop - 1);
        estimate_alphas(last);
        for (Node& node : share.lps) process_events(node, last);
        ++iterations;
      }
    });
    return {{"iterations", transport_.id == 0 ? iterations : 0}};
  }

  // The model schedules an event.
  void send(const pdes::Route& to, Time time, const Message& message) {
    const Packet packet{pdes::Kind::event, 0, 0, 0, time, to.place, to.input, message};
    if (to.processor == transport_.id) return schedule(packet);
    transport_.send(to.processor, packet);
  }

  pdes::Share<M, Node> share;

 private:
  void schedule(const Packet& packet) { share.lps[packet.place].pool.add(packet); }

  // Synchronizes, so that every event is in its pool, and broadcasts the least T(i).
  Time next_floor() {
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    transport_.flush();
    transport_.least(0);
    transport_.receive_all([&](const Packet& packet) { schedule(packet); });
    Time least = never;
    for (const Node& node : share.lps) least = std::min(least, node.t());
    const Time floor = transport_.least(least);
    oldiron_mark_gvt(floor);
    return floor;
  }

  // A node is opaque while it is busy or has promised to send nothing. Its events cannot affect
  // another node before this time.
  Time opaque_until(const Node& node) const {
    if (node.t() >= share.stop) return never;
    return std::min(node.core.earliest_send(share.model, std::max(node.clock, node.t())), never);
  }

  // alpha(i) = min { T(j) + d(j, i) } over i's sphere, with T(j) put off while j is opaque. The
  // term for j = i is the echo of i's own next event.
  void estimate_alphas(Time last) {
    if constexpr (pdes::AnyToAny<M>) {
      // Without channels, every node is a direct neighbour of every other.
      Time least = never;
      for (const Node& node : share.lps) least = std::min(least, opaque_until(node));
      least = transport_.least(least);
      for (Node& node : share.lps) node.alpha = least;
    } else {
      // d(j, i) begins with j's lookahead.
      for (const Node& j : share.lps) own_times_[j.core.id] = opaque_until(j) - j.core.lookahead;
      const Time* t = transport_.least(own_times_);
      oldiron_set_activity(OLDIRON_SEARCH);
      for (Node& node : share.lps) {
        node.alpha = 0;  // a node with no event within the bound sits this iteration out
        if (node.t() > last) continue;
        node.alpha = never;
        for (const auto [j, d] : node.sphere) node.alpha = std::min(node.alpha, t[j] + d);
      }
    }
  }

  // While T(i) <= floor + B and T(i) < alpha(i). If ties may go in any order, T(i) = alpha(i) too.
  void process_events(Node& node, Time last) {
    oldiron_set_activity(OLDIRON_WORK);
    while (node.t() <= last && node.t() + pdes::tie_margin<M> <= node.alpha) {
      const auto event = node.pool.take_first();
      oldiron_mark_event(node.core.id, event.time);
      node.clock = node.core.handle(share.model, event.input, event.time,
                                    std::max(node.clock, event.time), event.message);
    }
  }

  pdes::Transport<Packet>& transport_;
  Time b_;
  pdes::LocalVector<Time> own_times_;  // by node; `never` for those of other processors
};

template <pdes::Model M>
pdes::Result simulate(const M& /*model*/, const pdes::Setup& setup) {
  return pdes::run_protocol<M, BoundedLag<M>>(setup);
}

}  // namespace oldiron::engine
