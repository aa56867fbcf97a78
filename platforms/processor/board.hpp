#pragma once

#include <cstdint>

#include "platforms/cpu/registers.hpp"
#include "platforms/kernel/time.hpp"

namespace oldiron::os {

// What a machine adds around a processor: further machine calls, and perhaps
// a kernel whose interrupts take the processor's time.
class Board {
 public:
  virtual ~Board() = default;

  // From the processor's thread, which it may block. False for an unknown call. Throws cpu::Fault.
  virtual bool call(std::uint32_t number, cpu::Registers& registers) = 0;
  // Whether the call may come while the processor is ahead of SystemC's time.
  virtual bool takes_call_early(std::uint32_t /*number*/) const { return false; }
  // Whether the call, with this argument, would only answer "not yet" with a 0.
  virtual bool would_poll_in_vain(std::uint32_t /*number*/, std::uint32_t /*argument*/) const {
    return false;
  }
  // Before a timed region begins or ends.
  virtual void finish_queued_work() {}

  // The time in all interrupts so far, with the whole of one that is under way.
  virtual Picoseconds interrupt_time() const { return 0; }
  virtual Picoseconds rest_of_interrupt() const { return 0; }

  virtual bool expects_handler() const { return false; }
  // Makes the guest enter one of its own handlers, if one is due.
  virtual void enter_due_handler(cpu::Registers& /*registers*/) {}
};

}  // namespace oldiron::os
