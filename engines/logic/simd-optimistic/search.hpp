#pragma once

#include "engines/logic/common/gate_fields.hpp"

namespace oldiron::simd_optimistic {

using simd::Field;
using simd::Port;
using simd::where_it_holds;

// The search of the circular binary search queue, Chung 1996, section 4.3.2. It counts from the
// front, so a queue that wraps round is no special case, and it finds a place for an absent key.
class QueueSearch {
 public:
  explicit QueueSearch(const simd::GateFields& gates) : gates_(gates) {}

  // In the selected gates, `found` becomes the first index from the port's front on whose event is
  // stamped `key` or later, or `end` if none before it is. They stay selected.
  void operator()(Field found, const Port& port, Field end, Field key) const {
    const unsigned bits = gates_.index_bits;
    CM_store_context(asking_);
    CM_u_subtract_3_1L(count_, end, port.front, bits);
    CM_u_move_1L(found, port.front, bits);
    while (any_has_more_to_search()) {
      CM_store_context(searching_);
      CM_u_add_3_1L(middle_, found, half_count_, bits);
      gates_.fetch(event_, port, middle_);
      CM_u_lt_1L(event_.time, key, gates_.time_bits);
      where_it_holds();
      CM_u_add_constant_3_1L(found, middle_, 1, bits);
      CM_u_subtract_constant_2_1L(count_, 1, bits);
      CM_load_context(searching_);
      CM_u_move_1L(count_, half_count_, bits);
    }
    CM_load_context(asking_);
  }

 private:
  bool any_has_more_to_search() const {
    CM_u_ne_zero_1L(count_, gates_.index_bits);
    where_it_holds();
    return CM_global_logior_context() != 0;
  }

  const simd::GateFields& gates_;
  const Field asking_ = simd::field_of(1);
  const Field searching_ = simd::field_of(1);
  const Field count_ = simd::field_of(gates_.index_bits + 1);  // whose top bit stays 0
  const Field half_count_ = CM_add_offset_to_field_id(count_, 1);
  const Field middle_ = simd::field_of(gates_.index_bits);
  const simd::EventField event_{gates_.time_bits};
};

}  // namespace oldiron::simd_optimistic
