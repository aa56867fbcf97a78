#pragma once

// The closed network of first-come-first-served queues of Lin and Abraham 1993, section 5.3.

#include "workloads/queueing/guest/preemptive.hpp"
#include "workloads/queueing/guest/server.hpp"

namespace oldiron::queueing {

class Model : Server {
 public:
  struct State {
    pdes::Random random;
  };
  // A job is nothing but its timestamp, so simultaneous ones may be served in either order.
  struct Message {};
  static constexpr bool interchangeable_ties = true;

  using Server::Server;

  pdes::Time lookahead(pdes::LpId /*lp*/) const { return lookahead_; }

  void start(auto& lp, State& state) const {
    state.random = pdes::Random(setup_.seed, lp.id());
    send_first_jobs(lp, lp.outputs(), [] { return Message{}; });
  }

  void handle(auto& lp, State& state, const Message& job) const {
    if (grain_ > 0) oldiron_spin(grain_);
    const pdes::Time departure = lp.now() + service_time(state.random);
    lp.send(state.random.below(lp.outputs()), departure, job);
    lp.busy_until(departure);
  }
};

// The same sample path, but a server knows how long its next job will take before that arrives.
class Presampled : Server {
 public:
  struct State {
    pdes::Random random;
    pdes::Time next_service = 0;
    Usage usage;
  };
  struct Message {};
  static constexpr bool interchangeable_ties = true;

  using Server::Server;

  pdes::Time lookahead(pdes::LpId /*lp*/) const { return least_service(); }
  pdes::Time promise(const State& state) const { return state.next_service; }

  void start(auto& lp, State& state) const {
    state.random = pdes::Random(setup_.seed, lp.id());
    state.next_service = service_time(state.random);
    state.usage.stop = setup_.stop;
    send_first_jobs(lp, lp.outputs(), [] { return Message{}; });
  }

  void handle(auto& lp, State& state, const Message& job) const {
    if (grain_ > 0) oldiron_spin(grain_);
    const pdes::Time departure = lp.now() + state.next_service;
    lp.send(state.random.below(lp.outputs()), departure, job);
    lp.busy_until(departure);
    state.usage.finish(lp.now(), departure);
    state.next_service = service_time(state.random);
  }

  void report(const State& state, pdes::Sums& sums) const { state.usage.report(sums); }
};

}  // namespace oldiron::queueing
