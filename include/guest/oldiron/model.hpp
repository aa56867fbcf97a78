#pragma once

// The interface between a model and the engines. A model is a network of logical processes (LPs)
// that send timestamped messages over fixed channels:
//
//   struct Ring {
//     struct State { ... };    // one LP's, and all that its handlers may change; it is copied
//     struct Message { ... };  // copied as bytes
//     static constexpr bool interchangeable_ties = false;
//
//     explicit Ring(const Setup& setup);
//     Time lookahead(LpId lp) const;
//     void start(auto& lp, State& state) const;
//     void handle(auto& lp, State& state, const Message& message) const;
//   };
//
// Messages with equal timestamps are served in the order of their inputs, and then as they were
// sent, which needs a lookahead of at least 1. A model whose outcome does not depend on that order
// sets `interchangeable_ties`, and may then have none. A model may also have these:
//
// `static constexpr bool free_order = true`
//     Timestamps on a channel may come in any order, and the lookahead does not bind what an LP
//     sends to itself.
// `static constexpr bool any_to_any = true`
//     The same, without channels: an output is the receiver's id, and an input the sender's.
// `Time promise(const State& state) const`
//     Nothing will ever be sent to another LP before the next event's now() plus this.
// `void report(const State& state, Sums& sums) const`
//     Adds to the record's result, after the run: sums["jobs"] += state.jobs.

#include <algorithm>
#include <concepts>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <type_traits>

#include "setup.hpp"

namespace oldiron::pdes {

using Sums = std::map<std::string, std::uint64_t>;

[[noreturn, gnu::cold]] inline void reject_model(LpId lp, const char* cause) {
  std::fprintf(stderr, "LP %u %s\n", static_cast<unsigned>(lp), cause);
  std::_Exit(EXIT_FAILURE);
}

[[noreturn, gnu::cold]] inline void reject_event(LpId lp, Time now, const char* cause) {
  std::fprintf(stderr, "LP %u, at time %d, %s\n", static_cast<unsigned>(lp), static_cast<int>(now),
               cause);
  std::_Exit(EXIT_FAILURE);
}

template <class M>
concept AnyToAny = requires { requires M::any_to_any; };
template <class M>
concept FreeOrder = AnyToAny<M> || requires { requires M::free_order; };
template <class M>
concept Promising = requires(const M model, const typename M::State state) {
  { model.promise(state) } -> std::convertible_to<Time>;
};

// What `start` and `handle` are given as `lp`. An engine supplies `Output`, its end of a channel.
// For a model without channels, an LP has one, which can be turned `toward` any LP.
template <class Output, class M = void>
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
  unsigned outputs() const {
    if constexpr (AnyToAny<M>) return outputs_[0].lps();
    return static_cast<unsigned>(outputs_.size());
  }

  // Where the message came in, and its timestamp.
  unsigned input() const { return input_; }
  Time arrival() const { return arrival_; }
  // The LP's clock: the arrival, or later if the LP was still busy.
  Time now() const { return now_; }

  // From `handle`, `time` is at least now() plus the lookahead. Unless the model has a free order,
  // it never decreases on one output.
  template <class Message>
  void send(unsigned output, Time time, const Message& message) {
    if (output >= outputs()) return refuse("sends on an output that it does not have");
    if (time >= never) return refuse("sends beyond the end of simulated time (2^30)");
    if constexpr (AnyToAny<M>) {
      if (may_send(time, output == id_)) outputs_[0].toward(output, id_).send(time, message);
    } else if constexpr (FreeOrder<M>) {
      if (may_send(time, outputs_[output].is_loop)) outputs_[output].send(time, message);
    } else if (may_send(time, false)) {
      Output& channel = outputs_[output];
      if constexpr (!is_speculative) {
        if (time < channel.latest) return refuse("sends out of timestamp order on one output");
        channel.latest = time;
      }
      channel.send(time, message);
    }
  }

  // Moves the clock on once the handler returns, as a server does to its job's departure.
  void busy_until(Time time) {
    if (time < now_ || time >= never) return refuse("sets its clock back, or beyond 2^30");
    free_at_ = time;
  }
  Time free_at() const { return free_at_; }

 private:
  // An engine that may undo the event keeps the complaint until the event is final.
  static constexpr bool is_speculative = requires(const char* cause) { Output::complain(cause); };

  void refuse(const char* cause) const {
    if constexpr (is_speculative) {
      Output::complain(cause);
    } else {
      reject_event(id_, now_, cause);
    }
  }

  bool may_send(Time time, bool to_itself) const {
    if (time >= earliest_send_) [[likely]]
      return true;
    if constexpr (FreeOrder<M>) {
      if (to_itself && time >= now_ + (M::interchangeable_ties ? 0 : 1)) return true;
    }
    refuse(time < now_ ? "sends into the past" : "sends sooner than its lookahead allows");
    return false;
  }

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
