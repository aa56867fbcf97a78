#pragma once

// A circuit as a network of LPs, for the general engines. They serve one message at a time, and a
// gate must see all that reach it at one time before it is evaluated. So a change at time t is
// stamped 2t, and the gate sends itself a message for 2t + 1. A message to a port turns it over.

#include <cstring>
#include <oldiron/model.hpp>

#include <oldiron/history.hpp>
#include "workloads/logic/guest/model_data.hpp"

namespace oldiron::logic {

class Model {
 public:
  struct State {
    pdes::History observed;  // its output's changes
    Node::Kind kind{};
    std::uint8_t table = 0;
    std::uint8_t ports = 0;
    std::uint8_t values = 0;
    bool output = false;
    bool is_due = false;  // it has sent itself a message
    std::uint16_t delay = 0;
    std::uint32_t next_change = 0;  // of an input, in the setup's data
  };
  struct Message {};
  static constexpr bool interchangeable_ties = false;

  explicit Model(const pdes::Setup& setup)
      : data_(setup.data.data()), clock_(read<ModelData::Clock>(0)) {}

  pdes::Time lookahead(pdes::LpId /*lp*/) const { return 1; }

  void start(auto& lp, State& state) const {
    const auto [node, changes] = read<ModelData::Lp>(ModelData::place_of(lp.id()));
    state = {{},    node.kind,  node.table, node.ports, node.port_values, node.output != 0,
             false, node.delay, changes};
    if (node.kind == Node::Kind::input) await_change(lp, state);
    if (node.kind == Node::Kind::flip_flop && clock_.ticks > 0 && would_change(state))
      change(lp, state, 0);
  }

  void handle(auto& lp, State& state, const Message& /*message*/) const {
    const auto now = static_cast<Time>(lp.now()) / 2;
    if (state.kind == Node::Kind::input) {
      change(lp, state, now);
      await_change(lp, state);
    } else if (lp.input() == state.ports) {
      state.is_due = false;
      if (would_change(state))
        change(lp, state, state.kind == Node::Kind::flip_flop ? now + 1 : now);
    } else {
      state.values ^= 1U << lp.input();
      if (state.is_due || !would_change(state)) return;
      if (state.kind == Node::Kind::flip_flop) {
        // Just before the tick, so that it samples the D that it held until then.
        const Time tick = now / clock_.period + 1;
        if (tick < clock_.ticks) wake_after(lp, state, tick * clock_.period - 1);
      } else if (state.ports == 1) {
        change(lp, state, now);
      } else {
        wake_after(lp, state, now);
      }
    }
  }

 private:
  template <class T>
  T read(std::size_t word) const {
    T value;
    std::memcpy(static_cast<void*>(&value), data_ + word, sizeof value);
    return value;
  }

  static bool would_change(const State& state) {
    const unsigned wanted =
        state.kind == Node::Kind::flip_flop ? state.values : state.table >> state.values;
    return ((wanted & 1U) != 0) != state.output;
  }

  // An LP's channel to itself is its last output and its last input.
  static void wake_after(auto& lp, State& state, Time time) {
    state.is_due = true;
    lp.send(lp.outputs() - 1, static_cast<pdes::Time>(2 * time + 1), Message{});
  }

  void await_change(auto& lp, State& state) const {
    const Event next = data_[state.next_change++];
    if (next != ModelData::no_more) wake_after(lp, state, time_of(next));
  }

  static void change(auto& lp, State& state, Time now) {
    const Time due = now + state.delay;
    state.output = !state.output;
    state.observed.add(event_at(due, state.output));
    for (unsigned sink = 0; sink + 1 < lp.outputs(); ++sink)
      lp.send(sink, static_cast<pdes::Time>(2 * due), Message{});
  }

  const std::uint32_t* data_;
  ModelData::Clock clock_;
};

}  // namespace oldiron::logic
