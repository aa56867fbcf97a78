#pragma once

// Algorithm SYNCHRONOUS of Chung 1996, section 4.1.

#include "engines/logic/common/gate_steps.hpp"

namespace oldiron::simd_synchronous {

inline logic::Result simulate_logic(const logic::Circuit& circuit) {
  simd::GateSteps gates(circuit);
  // 1, 2. Each process computes its LVT, and GVT is the least of them.
  return gates.run([&](logic::Time gvt) {
    // 3. Those whose LVT is GVT evaluate and propagate.
    CM_u_eq_constant_1L(gates.lvt, gvt, gates.time_bits);
    simd::where_it_holds();
    gates.evaluate();
    gates.propagate();
    // 4. Receivers insert their events.
    gates.insert_first_in_first_out();
  });
}

}  // namespace oldiron::simd_synchronous

namespace oldiron::engine {
using simd_synchronous::simulate_logic;
}
