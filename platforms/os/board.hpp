#pragma once

#include <cstdint>

#include "platforms/core/time.hpp"
#include "platforms/cpu/registers.hpp"

namespace oldiron::os {

// What a machine adds around a processor that is a node of its own: further machine calls, and a
// kernel whose interrupts take the processor's time.
class Board {
 public:
  virtual ~Board() = default;

  // From the processor's thread, which it may block. False for an unknown call. Throws cpu::Fault.
  virtual bool call(std::uint32_t number, cpu::Registers& registers) = 0;
  // Whether the call, with this argument, would only answer "not yet" with a 0.
  virtual bool would_poll_in_vain(std::uint32_t number, std::uint32_t argument) const = 0;

  // The time in all interrupts so far, with the whole of one that is under way.
  virtual Picoseconds interrupt_time() const = 0;
  virtual Picoseconds rest_of_interrupt() const = 0;

  virtual bool expects_handler() const = 0;
  // Makes the guest enter one of its own handlers, if one is due.
  virtual void enter_due_handler(cpu::Registers& registers) = 0;
};

}  // namespace oldiron::os
