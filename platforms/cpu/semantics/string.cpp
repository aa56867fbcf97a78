// The string instructions and their repeat prefixes.

#include "platforms/cpu/semantics/alu.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace {

// An instruction takes one element from here and stores it to, or compares it with, [edi].
enum class From : std::uint8_t { esi_string, accumulator };
enum class Use : std::uint8_t { store, compare, load_accumulator };

template <class T, From Origin, Use Purpose>
void one_element(Core& core, const Op& op) {
  Registers& registers = core.registers;
  const T value = Origin == From::accumulator
                      ? read_register<T>(core, al_offset)
                      : load<T>(core, op, registers[op.memory.segment] + registers[esi]);
  switch (Purpose) {
    case Use::store: store(core, op, registers[edi], value); break;
    case Use::compare: subtract(registers.flags, value, load<T>(core, op, registers[edi])); break;
    case Use::load_accumulator: write_register(core, al_offset, value); break;
  }
  const auto stride =
      static_cast<std::uint32_t>(registers.flags.direction ? -sizeof(T) : sizeof(T));
  if (Origin == From::esi_string) registers[esi] += stride;
  if (Purpose != Use::load_accumulator) registers[edi] += stride;
}

// Fills or copies as far as there are only hits within one line. Returns the elements.
template <class T, From Origin>
std::uint32_t store_in_a_row(Core& core, const Op& op) {
  Registers& registers = core.registers;
  const std::uint32_t source = registers[op.memory.segment] + registers[esi];
  std::uint32_t count =
      std::min(registers[ecx], core.hits_in_a_row<Access::write>(op, registers[edi], sizeof(T)));
  if (Origin == From::esi_string)
    count = std::min(count, core.hits_in_a_row<Access::read>(op, source, sizeof(T)));
  if (count == 0 || registers.flags.direction) return 0;
  std::byte* const to = core.reach_hits<Access::write>(registers[edi], sizeof(T), count);
  const std::byte* const from = Origin == From::esi_string
                                    ? core.reach_hits<Access::read>(source, sizeof(T), count)
                                    : nullptr;
  const T filling = read_register<T>(core, al_offset);
  const std::uint32_t bytes = count * sizeof(T);
  for (std::uint32_t at = 0; at < bytes; at += sizeof(T)) {
    store_bytes(to + at, Origin == From::esi_string ? load_bytes<T>(from + at) : filling);
  }
  if (Origin == From::esi_string) registers[esi] += bytes;
  registers[edi] += bytes;
  return count;
}

template <class T, From Origin, Use Purpose, bool WhileEqual>
void repeated(Core& core, const Op& op) {
  while (core.registers[ecx] != 0) {
    core.keep_within_limit(op);
    std::uint32_t count = Purpose == Use::store ? store_in_a_row<T, Origin>(core, op) : 0;
    if (count == 0) {
      one_element<T, Origin, Purpose>(core, op);
      count = 1;
    }
    core.charge_steps(op, count);
    core.registers[ecx] -= count;
    if (Purpose == Use::compare && core.registers.flags.zero() != WhileEqual) break;
  }
}

template <From Origin, Use Purpose>
Handler select_form(const Instruction& instruction) {
  const unsigned bits = instruction.opcode % 2 == 0 ? 8 : instruction.operand_bits;
  return by_size(bits, [&]<class T>(T) -> Handler {
    switch (instruction.repeat) {
      case Repeat::once: return &step<one_element<T, Origin, Purpose>>;
      case Repeat::while_equal: return &step<repeated<T, Origin, Purpose, true>>;
      default: return &step<repeated<T, Origin, Purpose, false>>;
    }
  });
}

}  // namespace

Handler select_string(const Instruction& instruction) {
  if (instruction.family != Family::string) return nullptr;
  switch (instruction.opcode & ~1U) {
    case 0xa4: return select_form<From::esi_string, Use::store>(instruction);             // movs
    case 0xa6: return select_form<From::esi_string, Use::compare>(instruction);           // cmps
    case 0xaa: return select_form<From::accumulator, Use::store>(instruction);            // stos
    case 0xac: return select_form<From::esi_string, Use::load_accumulator>(instruction);  // lods
    case 0xae: return select_form<From::accumulator, Use::compare>(instruction);          // scas
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
