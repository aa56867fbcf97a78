#pragma once

// SystemC, and what the modules of all machines share.

#include <systemc>
#include <tlm>

#include "platforms/kernel/outcome.hpp"
#include "platforms/kernel/time.hpp"

namespace oldiron {

// sc_time_stamp() would be a call into the shared library, several times for every miss.
inline Picoseconds simulated_now() {
  return sc_core::sc_get_curr_simcontext()->time_stamp().value();
}
inline sc_core::sc_time to_sc_time(Picoseconds time) { return sc_core::sc_time::from_value(time); }

// A payload that owns one extension, and is used again and again.
template <class Extension>
class PayloadWith : public tlm::tlm_generic_payload {
 public:
  PayloadWith() { set_extension(&extension); }
  ~PayloadWith() override { clear_extension(&extension); }

  Extension extension;
};

}  // namespace oldiron
