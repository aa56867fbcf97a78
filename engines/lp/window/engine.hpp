#pragma once

// A synchronous conservative protocol. The processors agree on a time before which nothing more can
// reach each of them, serve their events up to it, and exchange what those have sent.

#include <oldiron/engine.hpp>
#include "distances.hpp"

namespace oldiron::window {

using pdes::never;

template <pdes::Model M>
class Protocol {
 public:
  using Message = typename M::Message;
  using Packet = pdes::Packet<Message>;
  using Output = pdes::RoutedOutput<Protocol>;

  struct Lp {
    Time clock = 0;
    unsigned inputs = 0;
    Time next = never;          // its first event, while bounds are found
    std::span<Time> distances;  // to each processor
    pdes::LpCore<M, Output, pdes::LocalVector<Output>> core;
  };

  // Without channels, every LP is one lookahead from every other.
  Protocol(const pdes::Setup& setup, pdes::Transport<Packet>& transport)
      : share(setup, transport.id),
        transport_(transport),
        by_distances_(!pdes::AnyToAny<M> && setup.text("window.bounds") == "distances"),
        longest_(static_cast<Time>(setup.number("window.longest"))),
        lookahead_(transport.least(share.least_lookahead)),
        bounds_(transport.processors) {
    if (by_distances_) find_distances(setup);
  }

  pdes::Sums run() {
    for (Lp& lp : share.lps) lp.clock = lp.core.start(share.model);
    std::uint64_t windows = 0;
    transport_.timed([&] {
      for (Time first = 0; (first = exchange()) < share.stop; ++windows) {
        oldiron_mark_gvt(first);
        const Time bound =
            by_distances_ ? std::min(bound_by_distances(), first + longest_) : first + lookahead_;
        serve_until(std::min(bound - pdes::tie_margin<M>, share.stop - 1));
      }
    });
    return {{"windows", transport_.id == 0 ? windows : 0}};
  }

  void send(const pdes::Route& route, Time time, const Message& message) {
    const Packet packet{pdes::Kind::event, 0, 0, 0, time, route.place, route.input, message};
    if (route.processor == transport_.id) return events_.add(packet);
    least_sent_ = std::min(least_sent_, time);
    transport_.send(route.processor, packet);
  }

  pdes::Share<M, Lp> share;

 private:
  // Returns the earliest time of any event.
  Time exchange() {
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    transport_.flush();
    const Time first =
        transport_.least(std::min(events_.first_time(), std::exchange(least_sent_, never)));
    transport_.receive_all([&](const Packet& packet) { events_.add(packet); });
    return first;
  }

  void serve_until(Time last) {
    oldiron_set_activity(OLDIRON_WORK);
    while (events_.first_time() <= last) {
      const auto event = events_.take_first();
      Lp& lp = share.lps[event.place];
      oldiron_mark_event(lp.core.id, event.time);
      lp.clock = lp.core.handle(share.model, event.input, event.time,
                                std::max(lp.clock, event.time), event.message);
    }
  }

  // Each processor finds the distances to itself, and passes them on.
  void find_distances(const pdes::Setup& setup) {
    std::vector<Time> lookaheads(setup.lps());
    for (pdes::LpId id = 0; id < setup.lps(); ++id)
      lookaheads[id] = pdes::checked_lookahead(share.model, id);
    const std::vector<Time> own = distances_to(transport_.id, setup, lookaheads);
    const pdes::LocalVector<Time> none(own.size(), never);
    for (Lp& lp : share.lps)
      lp.distances = pdes::LocalMemory::mine->make_array<Time>(transport_.processors);
    for (unsigned processor = 0; processor < transport_.processors; ++processor) {
      const Time* found =
          transport_.least(processor == transport_.id ? std::span<const Time>(own) : none);
      for (Lp& lp : share.lps) lp.distances[processor] = found[lp.core.id];
    }
  }

  Time bound_by_distances() {
    oldiron_set_activity(OLDIRON_SEARCH);
    for (const auto& event : events_.in_any_order()) {
      Time& next = share.lps[event.place].next;
      next = std::min(next, event.time);
    }
    std::ranges::fill(bounds_, never);
    for (Lp& lp : share.lps) {
      const Time next = std::exchange(lp.next, never);
      if (next >= share.stop) continue;
      // A distance begins with the lookahead.
      const Time start =
          std::min(lp.core.earliest_send(share.model, std::max(lp.clock, next)) - lp.core.lookahead,
                   never - 1);
      for (std::size_t to = 0; to < bounds_.size(); ++to)
        bounds_[to] = std::min(bounds_[to], start + lp.distances[to]);
    }
    oldiron_set_activity(OLDIRON_SYNCHRONIZE);
    return transport_.least(bounds_)[transport_.id];
  }

  pdes::Transport<Packet>& transport_;
  bool by_distances_;
  Time longest_;
  Time lookahead_;  // the least of any LP
  pdes::EventHeap<M> events_;
  Time least_sent_ = never;
  pdes::LocalVector<Time> bounds_;
};

template <pdes::Model M>
pdes::Result simulate(const M& /*model*/, const pdes::Setup& setup) {
  return pdes::run_protocol<M, Protocol<M>>(setup);
}

}  // namespace oldiron::window

namespace oldiron::engine {
using window::simulate;
}
