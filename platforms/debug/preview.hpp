#pragma once

#include <cstddef>
#include <map>

#include "platforms/cpu/cost_model.hpp"
#include "platforms/cpu/registers.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::debug {

// What a thread's state will be when it has executed instructions that it has not finished yet.
struct Preview {
  cpu::Registers registers;
  std::map<os::Address, std::byte> written;
};

// One instruction further, worked out on a spare core. Memory is left as it was. A call to the
// kernel or the machine has no effect, and an instruction that would fault stays where it is.
Preview preview_next(const Preview& from, os::AddressSpace& memory, const cpu::CostModel& costs);

}  // namespace oldiron::debug
