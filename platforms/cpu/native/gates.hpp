#pragma once

// The host's registers in native code, and the ways in and out.
//
// r8 to r15 are the guest's eight registers. rax, rcx, rdx and rsi are free. xmm0 has four counts
// that the core's counters still lack. Native code has no stack frame, and leaves by a jump.

#include <asmjit/x86.h>

#include <cstdint>

#include "platforms/cpu/native/layout.hpp"

namespace oldiron::cpu::native {

namespace x86 = asmjit::x86;

constexpr x86::Gp core = x86::rdi;
constexpr x86::Gp clock = x86::rbx;
constexpr x86::Gp guest_memory = x86::rbp;

inline x86::Gp general(unsigned index) { return x86::gpd(8 + index); }

// Of one block, in the order of the core's counters.
struct Counts {
  std::uint8_t instructions = 0;
  std::uint8_t fetches = 0;
  std::uint8_t reads = 0;
  std::uint8_t writes = 0;
};

// Code that all blocks share. The first two are called with Counts in eax, and keep rsi.
struct Gates {
  // Takes the core's state into the host's registers. The counts are those that the core has
  // already.
  const void* load = nullptr;
  // Puts it back. The counts are added.
  const void* store = nullptr;
  // Is jumped to. Puts it back, and returns the block in rsi to the core's loop.
  const void* way_out = nullptr;
};

// They are null if the host refuses executable memory.
Gates make_gates(asmjit::JitRuntime& runtime, const CoreLayout& layout);

}  // namespace oldiron::cpu::native
