#include "platforms/cpu/m68020_costs.hpp"

namespace oldiron::cpu {

Cost M68020Costs::price(const Instruction& instruction) const {
  Cost cost = price_in_registers(instruction);
  const unsigned references = memory_references(instruction) * reference_;
  (instruction.family == Family::string ? cost.per_step : cost.clocks) += references;
  if (references > 0 && instruction.memory.index != always_zero) cost.clocks += plain_;
  return cost;
}

Cost M68020Costs::price_in_registers(const Instruction& instruction) const {
  if (instruction.family == Family::x87) return {.clocks = clocks_.of_x87(instruction)};
  switch (operation_of(instruction)) {
    case Operation::nothing: return {};
    case Operation::branch: return {.clocks = plain_, .per_step = clocks_.taken_branch};
    case Operation::jump: return {.clocks = plain_ + clocks_.taken_branch};
    case Operation::multiply: return {.clocks = clocks_.multiply};
    case Operation::divide: return {.clocks = clocks_.divide};
    case Operation::trap: return {.clocks = clocks_.trap};
    case Operation::string:
      return {.clocks = plain_, .per_step = 2 * plain_ + clocks_.taken_branch};  // a loop
    case Operation::bit_scan: return {.clocks = 8 * plain_};
    case Operation::address:
    case Operation::shift:
    case Operation::select:
    case Operation::sequence: return {.clocks = 2 * plain_};
    default: return {.clocks = plain_};
  }
}

}  // namespace oldiron::cpu
