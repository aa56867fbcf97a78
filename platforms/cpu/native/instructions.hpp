#pragma once

#include "platforms/cpu/native/emitter.hpp"

namespace oldiron::cpu::native {

// How an instruction that goes on to the next is translated.
struct Recipe {
  void (*emit)(Emitter&, const Instruction&) = nullptr;  // null if it is left to the interpreter
  unsigned sets = 0;                                     // of the flags' parts
  unsigned reads = 0;
  bool leaves_in_host = false;  // the host's flags are then the guest's, as far as it sets them
};

Recipe recipe_for(const Instruction& instruction);
// The parts that a Jcc, SETcc or CMOVcc with this opcode reads.
unsigned flags_read_by(unsigned condition);

// Whether Emitter::test() takes its condition.
inline bool has_plain_condition(const Instruction& instruction) {
  return instruction.opcode % 16 >> 1U != 5;
}

}  // namespace oldiron::cpu::native
