#pragma once

// SystemC, and what the modules of all machines share.

#include <systemc>
#include <tlm>

#include "platforms/kernel/agenda.hpp"
#include "platforms/kernel/outcome.hpp"

namespace oldiron {

inline sc_core::sc_time to_sc_time(Picoseconds time) {
  return time == 0 ? sc_core::sc_time() : sc_core::sc_time::from_value(time);
}

// A payload that owns one extension, and is used again and again.
template <class Extension>
class PayloadWith : public tlm::tlm_generic_payload {
 public:
  PayloadWith() { set_extension(&extension); }
  ~PayloadWith() override { clear_extension(&extension); }

  Extension extension;
};

}  // namespace oldiron
