#pragma once

#include "platforms/cpu/block.hpp"

namespace oldiron::cpu {

// If set, blocks that are translated from then on have an op with this handler before each
// instruction. It has the instruction's address, costs no clocks, and must go on to the next op.
// A host process emulates one run, so one for all cores is enough.
inline Handler instruction_probe = nullptr;

}  // namespace oldiron::cpu
