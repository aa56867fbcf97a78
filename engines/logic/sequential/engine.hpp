#pragma once

// Event-driven gate simulation on a time wheel. Each time has two phases: the changes that are due
// reach their sinks, and then the gates that they may have changed are evaluated.

#include <oldiron.h>

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <vector>

#include "workloads/logic/guest/guest_log.hpp"

namespace oldiron::sequential {

class GateSimulator {
 public:
  explicit GateSimulator(const logic::Circuit& circuit)
      : gates_(circuit.nodes.size()),
        active_(circuit.nodes.size() * logic::most_ports),
        log_(entries_a_write + circuit.nodes.size() + 1),
        log_end_(log_.data()),
        tick_period_(circuit.tick_period),
        ticks_left_(circuit.ticks),
        next_tick_(circuit.ticks > 0 ? 0 : never) {
    Time longest_delay = 1;
    for (logic::NodeId id = 0; id < gates_.size(); ++id) {
      load(id, circuit.nodes[id]);
      longest_delay = std::max(longest_delay, gates_[id].delay);
    }
    wheel_.resize(std::bit_ceil(longest_delay + 1));
    wheel_mask_ = static_cast<Time>(wheel_.size() - 1);
    for (const logic::Stimulus& stimulus : circuit.stimuli) {
      inputs_.push_back({&gates_[stimulus.input], stimulus.changes});
    }
  }

  void run() {
    for (Time now = 0; now != never; now = time_after(now)) {
      oldiron_mark_gvt(now);
      // First, since a flip-flop samples the D that it held before this time.
      if (now == next_tick_) tick(now);
      if (now == next_vector_) apply_vector(now);
      evaluate(now, propagate(now));
      if (log_end_ >= log_.data() + entries_a_write) write_log(now);
    }
    logic::write_entries({log_.data(), log_end_});
  }

 private:
  using Time = logic::Time;
  static constexpr Time never = UINT32_MAX;
  static constexpr std::size_t entries_a_write = 512;  // few enough to stay in the cache

  struct Gate {
    std::uint8_t values = 0;  // of the ports
    // Bit v is set if the values v would change the output. None is, for a flip-flop.
    std::uint8_t changes_at = 0;
    std::uint8_t output = 0;  // the last one sent
    std::array<std::uint8_t, logic::most_sinks> sink_bit{};
    std::array<Gate*, logic::most_sinks> sink{};  // null after the last
    Time delay = 1;
    logic::NodeId id = 0;

    bool would_change() const { return (changes_at >> values & 1U) != 0; }
  };

  struct Input {
    Gate* gate;
    std::span<const logic::Event> changes;  // those still to come
  };

  void load(logic::NodeId id, const logic::Node& node) {
    Gate& gate = gates_[id] = {
        .values = node.port_values, .output = node.output, .delay = node.delay, .id = id};
    if (node.kind == logic::Node::Kind::flip_flop) {
      flip_flops_.push_back(&gate);
    } else {
      gate.changes_at = static_cast<std::uint8_t>(node.output != 0 ? ~node.table : node.table);
    }
    for (unsigned sink = 0; sink < node.sinks; ++sink) {
      gate.sink[sink] = &gates_[node.sink[sink]];
      gate.sink_bit[sink] = static_cast<std::uint8_t>(1U << node.sink_port[sink]);
    }
  }

  // A gate's changes alternate and arrive in order, so the wheel need not hold their values.
  [[gnu::always_inline]] void send_change(Gate* gate, Time now) {
    const Time due = now + gate->delay;
    gate->output ^= 1U;
    *log_end_++ = {gate->id, due << 1U | gate->output};
    wheel_[due & wheel_mask_].push_back(gate);
  }

  void tick(Time now) {
    for (Gate* flip_flop : flip_flops_) {
      if (flip_flop->values != flip_flop->output) send_change(flip_flop, now);
    }
    next_tick_ = --ticks_left_ > 0 ? now + tick_period_ : never;
  }

  void apply_vector(Time now) {
    next_vector_ = never;
    for (auto& [gate, changes] : inputs_) {
      if (!changes.empty() && logic::time_of(changes.front()) == now) {
        send_change(gate, now);
        changes = changes.subspan(1);
      }
      if (!changes.empty()) next_vector_ = std::min(next_vector_, logic::time_of(changes.front()));
    }
  }

  // Returns the gates to evaluate, some perhaps more than once.
  std::span<Gate*> propagate(Time now) {
    std::vector<Gate*>& due = wheel_[now & wheel_mask_];
    Gate** active = active_.data();
    for (const Gate* driver : due) {
#pragma GCC unroll 3
      for (unsigned sink = 0; sink < logic::most_sinks; ++sink) {
        Gate* gate = driver->sink[sink];
        if (gate == nullptr) break;
        gate->values ^= driver->sink_bit[sink];
        if (gate->would_change()) *active++ = gate;
      }
    }
    due.clear();
    return {active_.data(), active};
  }

  void evaluate(Time now, std::span<Gate*> active) {
    for (Gate* gate : active) {
      if (!gate->would_change()) continue;
      gate->changes_at ^= UINT8_MAX;
      send_change(gate, now);
    }
  }

  Time time_after(Time now) const {
    const Time outside = std::min(next_tick_, next_vector_);
    for (Time time = now + 1; time < outside && time <= now + wheel_mask_; ++time) {
      if (!wheel_[time & wheel_mask_].empty()) return time;
    }
    return outside;
  }

  void write_log(Time now) {
    *log_end_++ = {logic::Entry::final_before, now};
    logic::write_entries({log_.data(), log_end_});
    log_end_ = log_.data();
  }

  std::vector<Gate> gates_;
  std::vector<Gate*> flip_flops_;
  std::vector<Input> inputs_;
  std::vector<std::vector<Gate*>> wheel_;  // the gates whose outputs change at each coming time
  Time wheel_mask_ = 0;
  std::vector<Gate*> active_;
  std::vector<logic::Entry> log_;  // with room for every gate to send once more, and for a mark
  logic::Entry* log_end_;
  Time tick_period_;
  std::uint32_t ticks_left_;
  Time next_tick_;
  Time next_vector_ = 0;
};

inline logic::Result simulate_logic(const logic::Circuit& circuit) {
  GateSimulator simulator(circuit);
  oldiron_begin_timing();
  simulator.run();
  oldiron_end_timing();
  return {};
}

}  // namespace oldiron::sequential

namespace oldiron::engine {
using sequential::simulate_logic;
}
