// The adjustments for binary-coded decimal arithmetic.

#include "platforms/cpu/semantics/alu.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace {

using Byte = std::uint8_t;

bool low_digit_overflowed(const Core& core) {
  return read_register<Byte>(core, al_offset) % 16 > 9 || core.registers.flags.adjust();
}

// `Sign` is 1 after an addition and -1 after a subtraction.
template <int Sign>
void adjust_packed(Core& core, const Op& /*op*/) {
  Flags& flags = core.registers.flags;
  const Byte before = read_register<Byte>(core, al_offset);
  const bool low = low_digit_overflowed(core);
  const bool high = before > 0x99 || flags.carry;
  const auto after = static_cast<Byte>(before + Sign * ((low ? 0x06 : 0) + (high ? 0x60 : 0)));
  write_register(core, al_offset, logical(flags, after));
  flags.carry = high || (Sign < 0 && low && before < 6);
  flags.set_adjust_from(low ? Flags::adjust_bit : 0);
}

template <int Sign>
void adjust_unpacked(Core& core, const Op& /*op*/) {
  const bool low = low_digit_overflowed(core);
  const int digits = read_register<std::uint16_t>(core, al_offset) + (low ? Sign * 0x106 : 0);
  write_register(core, al_offset, static_cast<std::uint16_t>(digits & 0xff0f));
  core.registers.flags.carry = low;
  core.registers.flags.set_adjust_from(low ? Flags::adjust_bit : 0);
}

void split_digits(Core& core, const Op& op) {
  const Byte base = Immediate<Byte>::get(core, op);
  if (base == 0) core.fault(op, "integer division by zero");
  const Byte value = read_register<Byte>(core, al_offset);
  write_register<Byte>(core, ah_offset, value / base);
  write_register(core, al_offset, logical<Byte>(core.registers.flags, value % base));
}

void join_digits(Core& core, const Op& op) {
  const auto value = static_cast<Byte>(read_register<Byte>(core, ah_offset) * op.immediate +
                                       read_register<Byte>(core, al_offset));
  write_register<std::uint16_t>(core, al_offset, logical(core.registers.flags, value));
}

}  // namespace

Handler select_decimal(const Instruction& instruction) {
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_DAA: return &step<adjust_packed<1>>;
    case ZYDIS_MNEMONIC_DAS: return &step<adjust_packed<-1>>;
    case ZYDIS_MNEMONIC_AAA: return &step<adjust_unpacked<1>>;
    case ZYDIS_MNEMONIC_AAS: return &step<adjust_unpacked<-1>>;
    case ZYDIS_MNEMONIC_AAM: return &step<split_digits>;
    case ZYDIS_MNEMONIC_AAD: return &step<join_digits>;
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
