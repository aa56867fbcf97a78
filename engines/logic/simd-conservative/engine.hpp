#pragma once

// Algorithm CONSERVATIVE of Chung 1996, section 4.2. A port's link clock is the timestamp in its
// buffer: nothing stamped that or earlier can still arrive.

#include "engines/logic/common/gate_steps.hpp"

namespace oldiron::simd_conservative {

using simd::Field;
using simd::where_it_holds;

class Simulator {
 public:
  explicit Simulator(const logic::Circuit& circuit) : gates_(circuit) {
    for (const simd::Port& port : gates_.ports) {
      CM_load_context(port.is_driven);
      CM_invert_context();
      CM_logand_context(gates_.in_use);
      CM_u_move_constant_1L(port.buffer.time, gates_.never, time_bits_);
    }
  }

  logic::Result run() {
    // 1, 2. Each process computes its LVT, and GVT is the least of them.
    return gates_.run([this](logic::Time gvt) {
      // 3. It executes if its minimum link clock, or GVT, has reached its LVT.
      compute_minimum_link_clock(gvt);
      CM_u_le_1L(gates_.lvt, clock_, time_bits_);
      where_it_holds();
      gates_.where_inside_window(gvt);
      gates_.evaluate();
      // 4. Events and null messages are propagated together.
      add_null_messages();
      gates_.propagate();
      // 5. Arriving has set the link clocks. Receivers insert what is not null.
      gates_.insert_first_in_first_out();
    });
  }

 private:
  void compute_minimum_link_clock(logic::Time gvt) const {
    Field least = gates_.ports[0].buffer.time;
    for (const simd::Port& port : std::span(gates_.ports).subspan(1)) {
      CM_u_min_3_1L(clock_, std::exchange(least, clock_), port.buffer.time, time_bits_);
    }
    CM_u_max_constant_3_1L(clock_, least, gvt, time_bits_);
  }

  // The paper's null carries the minimum link clock, which would overtake the events that the gate
  // has yet to execute. Flip-flops send none.
  void add_null_messages() const {
    const simd::EventField& message = gates_.message;
    gates_.compute_lvt();
    CM_logandc2_3_1L(is_silent_, gates_.is_gate, gates_.sending, 1);
    CM_logand_context(is_silent_);
    CM_u_add_constant_2_1L(clock_, 1, time_bits_);
    CM_u_min_2_1L(clock_, gates_.lvt, time_bits_);
    if (gates_.longest_delay > 1) {
      CM_u_add_2_1L(clock_, gates_.delay, time_bits_);
      CM_u_subtract_constant_2_1L(clock_, 1, time_bits_);
    }
    CM_u_gt_1L(clock_, message.time, time_bits_);
    where_it_holds();
    CM_u_move_1L(message.time, clock_, time_bits_);
    CM_u_move_zero_1L(message.is_event, 1);
    CM_u_move_constant_1L(gates_.sending, 1, 1);
  }

  simd::GateSteps gates_;
  const unsigned time_bits_ = gates_.time_bits;
  const Field clock_ = simd::field_of(time_bits_);
  const Field is_silent_ = simd::field_of(1);
};

inline logic::Result simulate_logic(const logic::Circuit& circuit) {
  return Simulator(circuit).run();
}

}  // namespace oldiron::simd_conservative

namespace oldiron::engine {
using simd_conservative::simulate_logic;
}
