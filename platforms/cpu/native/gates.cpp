#include "platforms/cpu/native/gates.hpp"

#include <array>

#include "platforms/cpu/core.hpp"

namespace oldiron::cpu::native {
namespace {

constexpr std::array<x86::Gp, 6> callee_saved{x86::rbx, x86::rbp, x86::r12,
                                              x86::r13, x86::r14, x86::r15};

x86::Mem in_core(std::int32_t offset, std::size_t further = 0) {
  return x86::ptr(core, offset + static_cast<std::int32_t>(further));
}

// From eax into xmm1. xmm2 is then zero.
void widen_counts(x86::Assembler& as) {
  as.movd(x86::xmm1, x86::eax);
  as.pxor(x86::xmm2, x86::xmm2);
  as.punpcklbw(x86::xmm1, x86::xmm2);
  as.punpcklwd(x86::xmm1, x86::xmm2);
}

void write_load(x86::Assembler& as, const CoreLayout& layout) {
  for (std::size_t i = 0; i < callee_saved.size(); ++i)
    as.mov(in_core(layout.host_registers, 8 * i), callee_saved[i]);
  for (unsigned i = eax; i <= edi; ++i)
    as.mov(general(i), in_core(layout.general, std::size_t{4} * i));
  as.mov(clock, in_core(layout.counters, offsetof(CoreCounters, clocks)));
  as.mov(guest_memory, in_core(layout.memory));
  widen_counts(as);
  as.pxor(x86::xmm0, x86::xmm0);
  as.psubd(x86::xmm0, x86::xmm1);
  as.ret();
}

// The counters are written one by one, as the interpreter reads them, so that stores are forwarded.
void write_store(x86::Assembler& as, const CoreLayout& layout) {
  for (unsigned i = eax; i <= edi; ++i)
    as.mov(in_core(layout.general, std::size_t{4} * i), general(i));
  as.mov(in_core(layout.counters, offsetof(CoreCounters, clocks)), clock);
  widen_counts(as);
  as.paddd(x86::xmm0, x86::xmm1);
  for (const std::size_t offset :
       {offsetof(CoreCounters, instructions), offsetof(CoreCounters, reads)}) {
    as.movq(x86::rax, x86::xmm0);
    as.psrldq(x86::xmm0, 8);
    as.mov(x86::edx, x86::eax);
    as.shr(x86::rax, 32);
    as.add(in_core(layout.counters, offset), x86::rdx);
    as.add(in_core(layout.counters, offset + 8), x86::rax);
  }
  for (std::size_t i = 0; i < callee_saved.size(); ++i)
    as.mov(callee_saved[i], in_core(layout.host_registers, 8 * i));
  as.mov(x86::rax, x86::rsi);
  as.ret();
}

}  // namespace

Gates make_gates(asmjit::JitRuntime& runtime, const CoreLayout& layout) {
  asmjit::CodeHolder holder;
  holder.init(runtime.environment());
  x86::Assembler as(&holder);
  write_load(as, layout);
  const std::size_t way_out = as.offset();
  as.xor_(x86::eax, x86::eax);
  const std::size_t store = as.offset();
  write_store(as, layout);
  std::byte* start = nullptr;
  if (runtime.add(&start, &holder) != asmjit::kErrorOk) return {};
  return {.load = start, .store = start + store, .way_out = start + way_out};
}

}  // namespace oldiron::cpu::native
