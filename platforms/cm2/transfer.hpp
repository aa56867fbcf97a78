#pragma once

#include "include/guest/oldiron/paris_calls.h"
#include "platforms/cm2/column.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::cm2 {

// Data on the bus between the front end and the array, whatever the context. All throw cpu::Fault.

// `count` words of the front end's memory.
std::vector<std::uint32_t> read_list(os::AddressSpace& memory, os::Address list,
                                     std::uint32_t count);

std::uint32_t read_from_processor(Array& array, std::uint32_t address, Bits field, unsigned length,
                                  bool is_signed);
void write_to_processor(Array& array, std::uint32_t address, Bits field, unsigned length,
                        Bits constant);

void transfer_block(Array& array, Bits field, unsigned length, os::AddressSpace& memory,
                    const oldiron_paris_block& block, bool to_array);

}  // namespace oldiron::cm2
