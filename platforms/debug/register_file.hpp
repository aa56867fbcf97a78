#pragma once

// The registers under gdb's numbers for the i386, as little-endian bytes.

#include <string>
#include <string_view>

#include "platforms/cpu/registers.hpp"

namespace oldiron::debug {

// Those of the 80386 and 80387. gdb knows of more, which read as zero and ignore what is written.
constexpr unsigned real_registers = 32;

// Empty if gdb has no such register.
std::string read_register(const cpu::Registers& registers, unsigned number);
// False if the bytes are not of the register's size.
bool write_register(cpu::Registers& registers, unsigned number, std::string_view bytes);

}  // namespace oldiron::debug
