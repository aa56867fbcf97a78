#pragma once

// The interface between a model and the engines. A model is a network of logical processes (LPs)
// that send timestamped messages over fixed channels:
//
//   struct Ring {
//     struct State { ... };    // one LP's, and all that its handlers may change
//     struct Message { ... };  // copied as bytes
//     static constexpr bool interchangeable_ties = false;
//
//     explicit Ring(const Setup& setup);
//     Time lookahead(LpId lp) const;
//     void start(auto& lp, State& state) const;
//     void handle(auto& lp, State& state, const Message& message) const;
//   };
//
// Messages with equal timestamps are served in the order of their inputs, which needs a lookahead
// of at least 1. A model whose outcome does not depend on that order sets `interchangeable_ties`,
// and may then have none.

#include <concepts>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <type_traits>

#include "setup.hpp"

namespace oldiron::pdes {

[[noreturn, gnu::cold]] inline void reject_model(LpId lp, const char* cause) {
  std::fprintf(stderr, "LP %u %s\n", static_cast<unsigned>(lp), cause);
  std::_Exit(EXIT_FAILURE);
}

// What `start` and `handle` are given as `lp`. An engine supplies `Output`, its end of a channel.
template <class Output>
class LpView {
 public:
  LpView(LpId id, std::span<Output> outputs, unsigned input, Time arrival, Time now, Time lookahead)
      : id_(id),
        outputs_(outputs),
        input_(input),
        arrival_(arrival),
        now_(now),
        earliest_send_(now + lookahead),
        free_at_(now) {}

  LpId id() const { return id_; }
  unsigned outputs() const { return static_cast<unsigned>(outputs_.size()); }
  // Where the message came in, and its timestamp.
  unsigned input() const { return input_; }
  Time arrival() const { return arrival_; }
  // The LP's clock: the arrival, or later if the LP was still busy.
  Time now() const { return now_; }

  // From `handle`, `time` is at least now() plus the lookahead. On one output it never decreases.
  template <class Message>
  void send(unsigned output, Time time, const Message& message) {
    if (output >= outputs_.size()) reject_model(id_, "sends on an output that it does not have");
    if (time < earliest_send_) reject_model(id_, "sends sooner than its lookahead allows");
    if (time >= never) reject_model(id_, "sends beyond the end of simulated time (2^30)");
    Output& channel = outputs_[output];
    if (time < channel.latest) reject_model(id_, "sends out of timestamp order on one output");
    channel.latest = time;
    channel.send(time, message);
  }

  // Moves the clock on once the handler returns, as a server does to its job's departure.
  void busy_until(Time time) {
    if (time < now_ || time >= never) reject_model(id_, "sets its clock back, or beyond 2^30");
    free_at_ = time;
  }
  Time free_at() const { return free_at_; }

 private:
  LpId id_;
  std::span<Output> outputs_;
  unsigned input_;
  Time arrival_;
  Time now_;
  Time earliest_send_;
  Time free_at_;
};

template <class M>
concept Model =
    std::constructible_from<M, const Setup&> && std::default_initializable<typename M::State> &&
    std::is_trivially_copyable_v<typename M::Message> && requires(const M model) {
      { M::interchangeable_ties } -> std::convertible_to<bool>;
      { model.lookahead(LpId{}) } -> std::convertible_to<Time>;
    };

}  // namespace oldiron::pdes
