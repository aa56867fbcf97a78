#pragma once

#include <array>
#include <cstdint>

#include "platforms/cpu/flags.hpp"
#include "platforms/cpu/x87/state.hpp"

namespace oldiron::cpu {

// The last two let every address be one sum, whichever parts an instruction leaves out.
enum Register : std::uint8_t { eax, ecx, edx, ebx, esp, ebp, esi, edi, always_zero, gs_base };

// All that a thread carries from one processor to another.
struct Registers {
  std::array<std::uint32_t, gs_base + 1> general{};
  std::uint32_t eip = 0;
  Flags flags;
  // es, cs, ss, ds, fs, gs. Memory is flat, so a selector is kept but selects nothing.
  std::array<std::uint16_t, 6> selectors{0x2b, 0x23, 0x2b, 0x2b, 0, 0};
  x87::State fpu;

  std::uint32_t& operator[](unsigned index) { return general[index]; }
  std::uint32_t operator[](unsigned index) const { return general[index]; }
};

}  // namespace oldiron::cpu
