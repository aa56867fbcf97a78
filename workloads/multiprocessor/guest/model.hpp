#pragma once

// A behavioural model of a shared-memory multiprocessor, after Konas and Yew 1995: processors, a
// multistage network each way, and memories. A unit of time is a cycle. Every port passes one
// packet a cycle, and the others queue for it.

#include <oldiron.h>

#include <algorithm>
#include <array>
#include <oldiron/model.hpp>
#include <oldiron/random.hpp>

#include "workloads/multiprocessor/guest/layout.hpp"

namespace oldiron::multiprocessor {

using pdes::Time;

class Model {
 public:
  // A fetch-and-add, and on the way back the word's old value.
  struct Message {
    std::uint16_t processor;
    std::uint16_t memory;
    Time issued;
    std::uint32_t data;
  };
  static constexpr bool interchangeable_ties = false;

  struct Port {
    Time free_at = 0;
    std::uint32_t packets = 0;
    std::uint32_t waiting = 0;  // the cycles that they queued for
  };

  struct State {
    Layout::Kind kind{};
    std::uint8_t stage = 0;
    bool carries_replies = false;
    bool is_stalled = false;  // a processor, with all the requests out that it may have
    std::uint16_t line = 0;
    std::uint16_t outstanding = 0;
    std::uint32_t grain = 0;
    std::uint32_t word = 0;  // a memory's contents, or the last that a processor was sent
    std::array<Port, 2> ports;
    pdes::Random random;
  };

  explicit Model(const pdes::Setup& setup)
      : layout_(static_cast<unsigned>(setup.number("multiprocessor.size"))),
        seed_(setup.seed),
        most_outstanding_(static_cast<unsigned>(setup.number("multiprocessor.outstanding"))),
        grain_(static_cast<std::uint32_t>(setup.number("multiprocessor.grain"))) {
    const std::string& traffic = setup.text("multiprocessor.traffic");
    is_conflict_free_ = traffic == "conflict-free";
    if (traffic == "hot-spot")
      hot_share_ = static_cast<std::uint32_t>(setup.number("multiprocessor.hot_share") * whole);
    if (traffic == "nonuniform")
      heavy_grain_ = static_cast<std::uint32_t>(setup.number("multiprocessor.heavy_grain"));
  }

  Time lookahead(pdes::LpId /*lp*/) const { return 1; }

  void start(auto& lp, State& state) const {
    const unsigned id = lp.id();
    state.random = pdes::Random(seed_, id);
    state.kind = layout_.kind_of(id);
    state.grain = grain_ + (state.random.below(8) == 0 ? heavy_grain_ : 0);
    state.carries_replies = id >= layout_.half();
    state.line = static_cast<std::uint16_t>(id % layout_.half());
    if (state.kind == Layout::Kind::network)
      state.stage = static_cast<std::uint8_t>(layout_.stage_of(id));
    if (state.kind == Layout::Kind::processor) lp.send(clock, 0, Message{});
  }

  void handle(auto& lp, State& state, const Message& packet) const {
    if (state.grain > 0) oldiron_spin(state.grain);
    if (state.kind == Layout::Kind::network) {
      const unsigned destination = state.carries_replies ? packet.processor : packet.memory;
      pass(lp, state, destination >> state.stage & 1U, packet);
    } else if (state.kind == Layout::Kind::memory) {
      pass(lp, state, 0, {packet.processor, packet.memory, packet.issued, state.word});
      state.word += packet.data;
    } else if (lp.input() == clock) {
      issue(lp, state);
    } else {
      state.word = packet.data;
      --state.outstanding;
      if (state.is_stalled) lp.send(clock, lp.now() + 1, Message{});
      state.is_stalled = false;
    }
  }

 private:
  static constexpr unsigned clock = 1;  // a processor's output to itself, and that input
  static constexpr std::uint32_t whole = 1U << 16U;

  static void pass(auto& lp, State& state, unsigned output, const Message& packet) {
    Port& port = state.ports[output];
    const Time leaves = std::max(lp.now(), port.free_at);
    ++port.packets;
    port.waiting += static_cast<std::uint32_t>(leaves - lp.now());
    lp.send(output, port.free_at = leaves + 1, packet);
  }

  void issue(auto& lp, State& state) const {
    // In each cycle the processors shift by one more, and a shift passes these networks unhindered.
    auto memory = static_cast<unsigned>(state.line + lp.now());
    if (!is_conflict_free_) {
      const std::uint32_t drawn = state.random.next();
      memory = drawn / whole < hot_share_ ? 0 : drawn;
    }
    pass(lp, state, 0,
         {state.line, static_cast<std::uint16_t>(memory & (layout_.size - 1)), lp.now(),
          state.word + 1});
    state.is_stalled = ++state.outstanding == most_outstanding_;
    if (!state.is_stalled) lp.send(clock, lp.now() + 1, Message{});
  }

  Layout layout_;
  std::uint64_t seed_;
  unsigned most_outstanding_;
  std::uint32_t grain_;
  std::uint32_t heavy_grain_ = 0;
  std::uint32_t hot_share_ = 0;
  bool is_conflict_free_ = false;
};

}  // namespace oldiron::multiprocessor
