#pragma once

#include <asmjit/x86.h>

#include <vector>

#include "platforms/cpu/core.hpp"
#include "platforms/cpu/native/layout.hpp"

namespace oldiron::cpu::native {

namespace x86 = asmjit::x86;

// The parts in which Flags keeps the status.
enum FlagPart : std::uint8_t { carry = 1, overflow = 2, adjust = 4, result = 8, all_flags = 15 };

enum class Use : std::uint8_t { read, write, modify };

inline x86::Gp sized(const x86::Gp& whole, unsigned bytes) {
  if (bytes == 1) return whole.r8();
  if (bytes == 2) return whole.r16();
  return whole.r32();
}

// What every translated instruction is made of. The core is in rdi; rax, rcx, rdx, rsi and r8
// are free, and r9 to r11 hold copies of the registers that were written last.
// An instruction must reach all its memory before it changes anything.
class Emitter {
 public:
  Emitter(asmjit::CodeHolder& code, const CoreLayout& layout) : as(&code), layout_(layout) {}

  x86::Assembler as;

  // `needed` are the flags that may be read before a later instruction sets them again.
  void begin(const Op& op, unsigned needed);
  const Op& op() const { return *op_; }
  bool needs(FlagPart part) const { return (needed_ & part) != 0; }

  x86::Mem in_core(std::int32_t offset, unsigned bytes) const {
    return x86::ptr(x86::rdi, offset, bytes);
  }
  x86::Mem general(unsigned index) const {
    return in_core(layout_.general + static_cast<std::int32_t>(4 * index), 4);
  }
  x86::Mem counter(std::size_t offset) const {
    return in_core(layout_.counters + static_cast<std::int32_t>(offset), 8);
  }
  x86::Mem clocks() const { return counter(offsetof(CoreCounters, clocks)); }
  const CoreLayout& layout() const { return layout_; }

  // Into r8d, without the segment.
  void offset_of(const AddressForm& form);
  // A register, or memory by way of r8. These two spoil rax, rdx and rsi.
  x86::Mem place_of(const Instruction& instruction, const Operand& operand, Use use);
  // The word at this distance from a register, likewise.
  x86::Mem stack_word(Register base, std::int32_t distance, Use use);
  // Zero-extended.
  void load(const x86::Gp& into, const x86::Mem& from);
  // As much of `from` as fits.
  void store(const x86::Mem& to, const x86::Gp& from);
  // Spoils rax.
  void add_to(Register index, std::int32_t amount);
  // Where code can be entered from outside.
  void forget_copies() { copies_.clear(); }

  // From the host's flags, if they are needed.
  void keep_carry();
  void keep_overflow();
  // Spoils rsi.
  void keep_result(const x86::Gp& value);
  // Of all conditions but parity. Returns the host's condition that then holds. Spoils rax and rdx.
  x86::CondCode test(unsigned condition);

  // Where to go to have the interpreter do the present instruction.
  asmjit::Label interpreter();
  // Does so now.
  void hand_over();
  // Adds the reads and writes since the last time to the core's counters.
  void count_accesses();
  void emit_exits();

 private:
  struct Accesses {
    unsigned reads = 0;
    unsigned writes = 0;
  };
  struct Exit {
    asmjit::Label label;
    const Op* op;
    Accesses uncounted;
  };

  struct Copy {
    std::int32_t offset;
    x86::Gp held_in;
  };

  // The register, or its copy.
  asmjit::Operand newest(const x86::Mem& place) const;
  x86::Mem reach(unsigned bytes, Use use);
  void add(Accesses accesses);
  void jump_to_handler(const Op& op);

  const CoreLayout& layout_;
  const Op* op_ = nullptr;
  unsigned needed_ = all_flags;
  Accesses uncounted_;
  Accesses before_this_;
  std::vector<Exit> exits_;
  std::vector<Copy> copies_;  // the oldest first
};

}  // namespace oldiron::cpu::native
