#pragma once

// Algorithm OPTIMISTIC of Chung 1996, section 4.3, with immediate cancellation. A queue keeps its
// processed events, and the place before its front holds the port's value before all of them.

#include "engines/logic/common/gate_steps.hpp"
#include "search.hpp"

namespace oldiron::simd_optimistic {

class Simulator {
 public:
  explicit Simulator(const logic::Circuit& circuit)
      : gates_(circuit), fossil_limit_(std::stoul(circuit.settings.at("fossils.limit"))) {
    for (const Port& port : gates_.ports) {
      CM_load_context(port.is_driven);
      CM_u_move_1L(event_.value, port.signal, 1);
      CM_u_subtract_constant_3_1L(index_, port.front, 1, index_bits_);
      gates_.store(event_, port, index_);
    }
  }

  logic::Result run() {
    // 1. Each process computes its new LVT.
    logic::Result result = gates_.run([this](logic::Time gvt) {
      gates_.where_inside_window(gvt);
      CM_store_context(gates_.active);
      // 2. If that is not greater than its previous LVT, it rolls back.
      roll_back();
      // 3. It evaluates and propagates. After a rollback, what it sends is the replacement event.
      CM_load_context(gates_.active);
      CM_u_add_constant_3_1L(after_previous_lvt_, gates_.lvt, 1, time_bits_);
      gates_.evaluate(must_replace_);
      gates_.propagate();
      // 4, 5. Receivers insert, once fossil collection has made room.
      for (const Port& port : gates_.ports) {
        collect_fossils(port, gvt);
        cancel(port);
        gates_.insert(port);
      }
    });
    const auto counts = simd::GateFields::read(rollbacks_, 32, gates_.nodes.size());
    result.counts["rollbacks"] = std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
    return result;
  }

 private:
  void roll_back() const {
    CM_u_lt_1L(gates_.lvt, after_previous_lvt_, time_bits_);
    where_it_holds();
    if (CM_global_logior_context() == 0) return;
    CM_store_context(rolling_back_);
    CM_u_move_constant_1L(must_replace_, 1, 1);
    CM_u_add_constant_2_1L(rollbacks_, 1, 32);
    for (const Port& port : gates_.ports) {
      CM_load_context(rolling_back_);
      CM_logand_context(port.is_driven);
      search_(port.next, port, port.next, gates_.lvt);
      CM_u_subtract_constant_3_1L(index_, port.next, 1, index_bits_);
      gates_.fetch(event_, port, index_);
      CM_u_move_1L(port.signal, event_.value, 1);
      gates_.fetch_head(port);
    }
  }

  // An event takes the place of all that are stamped as late or later.
  void cancel(const Port& port) const {
    CM_load_context(port.buffer.is_event);
    CM_u_subtract_constant_3_1L(index_, port.rear, 1, index_bits_);
    gates_.fetch(event_, port, index_);
    CM_u_ge_1L(event_.time, port.buffer.time, time_bits_);
    where_it_holds();
    search_(port.rear, port, port.rear, port.buffer.time);
    CM_u_subtract_3_1L(index_, port.next, port.front, index_bits_);
    CM_u_subtract_3_1L(length_, port.rear, port.front, index_bits_);
    CM_u_gt_1L(index_, length_, index_bits_);
    where_it_holds();
    CM_u_move_1L(port.next, port.rear, index_bits_);
  }

  void collect_fossils(const Port& port, logic::Time gvt) const {
    CM_load_context(port.is_driven);
    if (fossil_limit_ > 0) {
      CM_u_subtract_3_1L(length_, port.rear, port.front, index_bits_);
      CM_u_gt_constant_1L(length_, fossil_limit_, index_bits_);
      if (CM_global_logior_test() == 0) return;
    }
    CM_u_ne_1L(port.front, port.next, index_bits_);
    where_it_holds();
    gates_.fetch(event_, port, port.front);
    CM_u_lt_constant_1L(event_.time, gvt, time_bits_);
    where_it_holds();
    CM_u_move_constant_1L(event_.time, gvt, time_bits_);
    search_(port.front, port, port.next, event_.time);
  }

  simd::GateSteps gates_;
  const unsigned fossil_limit_;
  const unsigned time_bits_ = gates_.time_bits;
  const unsigned index_bits_ = gates_.index_bits;
  const QueueSearch search_{gates_};
  const Field after_previous_lvt_ = simd::field_of(time_bits_);
  const Field rolling_back_ = simd::field_of(1);
  const Field must_replace_ = simd::field_of(1);
  const Field rollbacks_ = simd::field_of(32);
  const Field index_ = simd::field_of(index_bits_);
  const Field length_ = simd::field_of(index_bits_);
  const simd::EventField event_{time_bits_};
};

inline logic::Result simulate_logic(const logic::Circuit& circuit) {
  return Simulator(circuit).run();
}

}  // namespace oldiron::simd_optimistic

namespace oldiron::engine {
using simd_optimistic::simulate_logic;
}
