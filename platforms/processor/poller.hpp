#pragma once

#include <algorithm>

#include "platforms/cpu/core.hpp"
#include "platforms/kernel/probes.hpp"

namespace oldiron::os {

// Passes over the turns of a loop that only polls memory, which are all the same.
class Poller {
 public:
  // Those who listen to each instruction or reference must hear every turn.
  Poller(cpu::Core& core, const Probes& probes)
      : core_(core),
        may_skip_(!probes.instruction.has_listeners() && !probes.reference.has_listeners()) {}

  static bool is_turn(cpu::Trap trap) {
    return trap.kind == cpu::Trap::polled || trap.kind == cpu::Trap::polling;
  }

  // After a turn: passes over all further turns that are over before this clock, if it may.
  // Returns whether it did.
  bool skip_until(cpu::Trap trap, std::uint64_t clock) const {
    if (trap.kind != cpu::Trap::polling || !may_skip_) return false;
    const std::uint64_t turn = std::max<std::uint64_t>(1, core_.poll_turn().clocks);
    if (clock <= core_.clock() + turn) return false;
    core_.skip_poll_turns((clock - core_.clock() - 1) / turn);
    return true;
  }

 private:
  cpu::Core& core_;
  bool may_skip_;
};

}  // namespace oldiron::os
