#pragma once

#include <asmjit/x86.h>

#include <vector>

#include "platforms/cpu/core.hpp"
#include "platforms/cpu/native/gates.hpp"

namespace oldiron::cpu::native {

// The parts in which Flags keeps the status.
enum FlagPart : std::uint8_t { carry = 1, overflow = 2, adjust = 4, result = 8, all_flags = 15 };

enum class Use : std::uint8_t { read, write, modify };

inline x86::Gp sized(const x86::Gp& whole, unsigned bytes) {
  if (bytes == 1) return whole.r8();
  if (bytes == 2) return whole.r16();
  return whole.r32();
}

// What every translated instruction is made of. gates.hpp says what the host's registers hold.
// An instruction must reach all its memory before it changes anything.
class Emitter {
 public:
  // What is known of the flags around one instruction.
  struct FlagUse {
    unsigned needed = all_flags;  // may be read from the core before they are set again
    bool in_host = false;         // the host's are those that the instruction before has set
  };

  Emitter(asmjit::CodeHolder& code, const CoreLayout& layout, const Gates& gates,
          const Block& block, bool journals)
      : as(&code), layout_(layout), gates_(gates), block_(block), journals_(journals) {}

  x86::Assembler as;

  void begin(const Op& op, FlagUse flags);
  const Op& op() const { return *op_; }
  bool needs(FlagPart part) const { return (flags_.needed & part) != 0; }
  const CoreLayout& layout() const { return layout_; }
  static x86::Mem in_core(std::int32_t offset, unsigned bytes) {
    return x86::ptr(core, offset, bytes);
  }

  // Without the segment. It leaves the host's flags alone.
  void offset_of(const AddressForm& form, const x86::Gp& into);
  // A register, an immediate, or memory by way of rsi. Memory spoils rax, rdx and the host's flags.
  asmjit::Operand place_of(const Instruction& instruction, const Operand& operand, Use use);
  // The word at this distance from a register, likewise.
  x86::Mem stack_word(Register base, std::int32_t distance, Use use);

  // From the host's flags, if they are needed, which stay as they are.
  void keep_carry();
  void keep_overflow();
  // Spoils rdx.
  void keep_result(const asmjit::Operand& value, unsigned bytes);
  // Of all conditions but parity. Returns the host's condition that then holds. Spoils rax and rdx.
  x86::CondCode test(unsigned condition);

  // Events that are added to the core's counters when the block is left.
  Counts counts;
  // Adds them, on the way to another block. It leaves the host's flags alone.
  void add_counts();
  // Where to go to have the interpreter do the present instruction.
  asmjit::Label interpreter();
  // Does so now.
  void hand_over();
  // Returns a Handler's entry, which goes on with the code that comes next.
  asmjit::Label entry();
  // What the block's code refers to, after its last instruction.
  void emit_tail();

 private:
  struct Passage {
    asmjit::Label label;
    Counts counts;
    const Op* op;        // whose handler an exit leads to
    asmjit::Label body;  // where an entry leads
  };

  x86::Mem reach(unsigned bytes, Use use);
  void note_in_journal(unsigned bytes, Use use);
  void leave_for(const Op& op, Counts so_far);

  const CoreLayout& layout_;
  const Gates& gates_;
  const Block& block_;
  bool journals_;
  const Op* op_ = nullptr;
  FlagUse flags_;
  Counts before_this_;
  std::vector<Passage> exits_;
  std::vector<Passage> entries_;
  std::vector<Passage> constants_;
};

}  // namespace oldiron::cpu::native
