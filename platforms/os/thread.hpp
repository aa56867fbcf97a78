#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "include/guest/oldiron/calls.h"
#include "platforms/cpu/registers.hpp"
#include "platforms/kernel/time.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::os {

// Why a thread is blocked.
struct Wait {
  std::optional<Address> futex;
  std::optional<Picoseconds> deadline;
  std::int32_t result_at_deadline = 0;
};

struct SignalState {
  struct Interrupted {
    Address frame;
    cpu::Registers registers;
    std::uint64_t blocked;
  };

  // Bit 0 is signal 1.
  std::uint64_t pending = 0;
  std::uint64_t blocked = 0;
  std::vector<Interrupted> interrupted;

  bool due() const { return (pending & ~blocked) != 0; }
};

struct Thread {
  enum class State : std::uint8_t { ready, running, blocked };

  std::int32_t id = 0;
  State state = State::ready;
  cpu::Registers registers;           // out of date while a processor executes it
  std::optional<unsigned> processor;  // where it runs, or last ran
  unsigned activity = OLDIRON_WORK;
  Wait wait;
  SignalState signals;
  Address stack_top = 0;
  Address cleared_at_exit = 0;
  Picoseconds earlier_run_time = 0;
  Picoseconds running_since = 0;
};

}  // namespace oldiron::os
