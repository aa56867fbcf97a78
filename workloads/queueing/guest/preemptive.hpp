#pragma once

// Servers at which a job of high priority interrupts one of low priority, which later resumes. A
// departure is certain only once the service reaches its tail, which cannot be interrupted. The
// server marks that moment with a message to itself, on its last output.

#include <utility>

#include "workloads/queueing/guest/server.hpp"

namespace oldiron::queueing {

class Preemptive : Server {
 public:
  enum class Kind : std::uint32_t { none, low_job, high_job, tail };
  struct Message {
    Kind kind;
  };
  struct State {
    pdes::Random random;
    Kind serving = Kind::none;
    // Of that service, which begins in the future while the last one is in its tail.
    pdes::Time begin = 0;
    pdes::Time end = 0;
    // What the first of the low jobs has left, if it was interrupted.
    pdes::Time left_over = 0;
    std::uint32_t low_waiting = 0;
    std::uint32_t high_waiting = 0;
    std::uint32_t preemptions = 0;
    Usage usage;
  };
  static constexpr bool interchangeable_ties = false;
  static constexpr bool free_order = true;

  using Server::Server;

  pdes::Time lookahead(pdes::LpId /*lp*/) const { return least_service(); }

  void start(auto& lp, State& state) const {
    state.random = pdes::Random(setup_.seed, lp.id());
    state.usage.stop = setup_.stop;
    send_first_jobs(lp, neighbours(lp), [&] {
      return Message{state.random.uniform() < high_share_ ? Kind::high_job : Kind::low_job};
    });
  }

  void handle(auto& lp, State& state, const Message& message) const {
    if (grain_ > 0) oldiron_spin(grain_);
    if (message.kind == Kind::low_job) {
      ++state.low_waiting;
    } else if (message.kind == Kind::high_job) {
      ++state.high_waiting;
      if (state.serving == Kind::low_job) interrupt(state, lp.now());
    } else if (state.serving != Kind::none && lp.now() == tail_of(state)) {
      // An interrupted service leaves its message behind, which fails that test.
      send_on(lp, state);
    }
    while (state.serving == Kind::none && state.low_waiting + state.high_waiting > 0)
      serve_next(lp, state);
  }

  void report(const State& state, pdes::Sums& sums) const {
    Usage usage = state.usage;
    if (state.serving != Kind::none) usage.work(state.begin, state.end);
    usage.report(sums);
    sums["preemptions"] += state.preemptions;
  }

 private:
  static unsigned neighbours(const auto& lp) { return lp.outputs() - 1; }
  pdes::Time tail_of(const State& state) const { return state.end - least_service(); }

  void interrupt(State& state, pdes::Time now) const {
    const pdes::Time cut = std::max(now, state.begin);
    if (cut > state.begin) ++state.preemptions;
    state.usage.work(state.begin, cut);
    state.left_over = std::max(state.end - cut, least_service());
    state.end = cut;
    state.serving = Kind::none;
    ++state.low_waiting;
  }

  void serve_next(auto& lp, State& state) const {
    const bool is_high = state.high_waiting > 0;
    --(is_high ? state.high_waiting : state.low_waiting);
    state.serving = is_high ? Kind::high_job : Kind::low_job;
    state.begin = std::max(lp.now(), state.end);
    const bool resumes = !is_high && state.left_over > 0;
    state.end =
        state.begin + (resumes ? std::exchange(state.left_over, 0) : service_time(state.random));
    if (tail_of(state) == lp.now()) return send_on(lp, state);
    lp.send(neighbours(lp), tail_of(state), Message{Kind::tail});
  }

  static void send_on(auto& lp, State& state) {
    lp.send(state.random.below(neighbours(lp)), state.end, Message{state.serving});
    state.usage.finish(state.begin, state.end);
    state.serving = Kind::none;
  }

  double high_share_ = setup_.number("queueing.high_share");
};

}  // namespace oldiron::queueing
