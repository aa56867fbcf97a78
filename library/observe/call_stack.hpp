#pragma once

#include <optional>
#include <vector>

#include "library/observe/profile.hpp"

namespace oldiron::observing {

// One thread's calls that have yet to return. It goes by the stack pointer, so longjmp and
// exceptions unwind it too.
struct CallStack {
  struct Frame {
    Address call;
    Address target;
    Address stack_pointer;  // at the target's first instruction
    Costs at_entry;
    std::optional<std::uint32_t> allocates;  // bytes
  };

  std::vector<Frame> frames;
  Costs total;
  Address unfinished_call = 0;  // the last instruction, if it was a call

  // The function in whose frame an address lies. The lowest frame is taken to end at `lowest`.
  std::optional<Address> owner_of(Address address, Address lowest) const {
    if (address < lowest) return std::nullopt;
    for (std::size_t depth = frames.size(); depth-- > 0;) {
      if (address < frames[depth].stack_pointer) return frames[depth].target;
    }
    return std::nullopt;
  }
};

}  // namespace oldiron::observing
