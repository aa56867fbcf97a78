// Shifts, rotations, and the instructions on single bits.

#include <bit>

#include "platforms/cpu/semantics/operands.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace {

constexpr bool bit_at(std::uint64_t value, unsigned position) {
  return ((value >> position) & 1U) != 0;
}

// Each takes a count from 1 to 31. Overflow is defined for a count of 1: the top bit changed.
constexpr auto shift_left = []<class T>(Flags& flags, T value, unsigned count) {
  const std::uint64_t wide = std::uint64_t{value} << count;
  flags.carry = bit_at(wide, bits_of<T>);
  flags.set_result(static_cast<T>(wide));
  return static_cast<T>(wide);
};
constexpr auto shift_right = []<class T>(Flags& flags, T value, unsigned count) {
  flags.carry = bit_at(value, count - 1);
  flags.set_result(static_cast<T>(value >> count));
  return static_cast<T>(value >> count);
};
constexpr auto shift_right_signed = []<class T>(Flags& flags, T value, unsigned count) {
  const std::int64_t wide = sign_extend(value);
  flags.carry = bit_at(static_cast<std::uint64_t>(wide), count - 1);
  flags.set_result(static_cast<T>(wide >> count));
  return static_cast<T>(wide >> count);
};
constexpr auto rotate_left = []<class T>(Flags& flags, T value, unsigned count) {
  const T result = std::rotl(value, static_cast<int>(count));
  flags.carry = bit_at(result, 0);
  return result;
};
constexpr auto rotate_right = []<class T>(Flags& flags, T value, unsigned count) {
  const T result = std::rotr(value, static_cast<int>(count));
  flags.carry = top_bit(result);
  return result;
};
constexpr auto rotate_left_with_carry = []<class T>(Flags& flags, T value, unsigned count) {
  constexpr unsigned width = bits_of<T> + 1;
  const std::uint64_t ring = std::uint64_t{flags.carry} << bits_of<T> | value;
  const std::uint64_t turned = ring << count % width | ring >> (width - count % width);
  flags.carry = bit_at(turned, bits_of<T>);
  return static_cast<T>(turned);
};
constexpr auto rotate_right_with_carry = []<class T>(Flags& flags, T value, unsigned count) {
  constexpr unsigned width = bits_of<T> + 1;
  return rotate_left_with_carry(flags, value, width - count % width);
};

// Applies `shift` to an operand, unless the count is zero, which leaves even the flags alone.
template <class T, class Place, bool ByImmediate, class Operation>
void shift_operand(Core& core, const Op& op, Operation shift) {
  const unsigned count = (ByImmediate ? op.immediate : core.registers[ecx]) % 32;
  Flags& flags = core.registers.flags;
  Place::update(core, op, [&](T value) {
    if (count == 0) return value;
    const T result = shift(flags, value, count);
    flags.overflow = top_bit(result) != top_bit(value);
    return result;
  });
}

template <const auto& Operation, bool ByImmediate>
struct Shift {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    shift_operand<T, Place, ByImmediate>(core, op, Operation);
  }
};

template <bool Left, bool ByImmediate>
struct DoubleShift {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    const std::uint64_t fill = Source<T>::get(core, op);
    shift_operand<T, Place, ByImmediate>(core, op, [&](Flags& flags, T value, unsigned count) {
      const std::uint64_t wide = value;
      const auto result = static_cast<T>(Left ? (wide << bits_of<T> | fill) << count >> bits_of<T>
                                              : (fill << bits_of<T> | wide) >> count);
      flags.carry = Left ? bit_at(wide << count, bits_of<T>) : bit_at(wide, count - 1);
      flags.set_result(result);
      return result;
    });
  }
};

template <const auto& Operation>
Handler select_shift(const Instruction& instruction) {
  return instruction.has(OperandKind::immediate) ? on_target<Shift<Operation, true>>(instruction)
                                                 : on_target<Shift<Operation, false>>(instruction);
}

template <bool Left>
Handler select_double_shift(const Instruction& instruction) {
  return instruction.has(OperandKind::immediate) ? on_target<DoubleShift<Left, true>>(instruction)
                                                 : on_target<DoubleShift<Left, false>>(instruction);
}

enum class BitChange : std::uint8_t { none, set, clear, flip };

template <BitChange Change, bool ByImmediate>
struct TestBit {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    const T position = ByImmediate ? Immediate<T>::get(core, op) : Source<T>::get(core, op);
    const auto mask = static_cast<T>(1U << position % bits_of<T>);
    const auto change = [&](T value) -> T {
      core.registers.flags.carry = (value & mask) != 0;
      if (Change == BitChange::set) return value | mask;
      return Change == BitChange::clear ? value & ~mask : value ^ mask;
    };
    if constexpr (std::is_same_v<Place, InMemory<T>> && !ByImmediate) {
      // A position in a register reaches beyond the operand, in either direction.
      const auto word = sign_extend(position) >> std::countr_zero(bits_of<T>);
      const auto address = static_cast<std::uint32_t>(address_of(core, op) + word * sizeof(T));
      if (Change == BitChange::none) {
        change(load<T>(core, op, address));
      } else {
        modify<T>(core, op, address, change);
      }
    } else if (Change == BitChange::none) {
      change(Place::get(core, op));
    } else {
      Place::update(core, op, change);
    }
  }
};

template <BitChange Change>
Handler select_bit_test(const Instruction& instruction) {
  return instruction.has(OperandKind::immediate) ? on_target<TestBit<Change, true>>(instruction)
                                                 : on_target<TestBit<Change, false>>(instruction);
}

template <bool Forward>
struct ScanBits {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    const T value = Place::get(core, op);
    core.registers.flags.set_result(value);
    if (value == 0) return;
    const auto skipped =
        static_cast<unsigned>(Forward ? std::countr_zero(value) : std::countl_zero(value));
    core.charge_steps(op, skipped);
    Target<T>::set(core, op, static_cast<T>(Forward ? skipped : bits_of<T> - 1 - skipped));
  }
};

}  // namespace

Handler select_bitwise(const Instruction& instruction) {
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_SHL: return select_shift<shift_left>(instruction);
    case ZYDIS_MNEMONIC_SHR: return select_shift<shift_right>(instruction);
    case ZYDIS_MNEMONIC_SAR: return select_shift<shift_right_signed>(instruction);
    case ZYDIS_MNEMONIC_ROL: return select_shift<rotate_left>(instruction);
    case ZYDIS_MNEMONIC_ROR: return select_shift<rotate_right>(instruction);
    case ZYDIS_MNEMONIC_RCL: return select_shift<rotate_left_with_carry>(instruction);
    case ZYDIS_MNEMONIC_RCR: return select_shift<rotate_right_with_carry>(instruction);
    case ZYDIS_MNEMONIC_SHLD: return select_double_shift<true>(instruction);
    case ZYDIS_MNEMONIC_SHRD: return select_double_shift<false>(instruction);
    case ZYDIS_MNEMONIC_BT: return select_bit_test<BitChange::none>(instruction);
    case ZYDIS_MNEMONIC_BTS: return select_bit_test<BitChange::set>(instruction);
    case ZYDIS_MNEMONIC_BTR: return select_bit_test<BitChange::clear>(instruction);
    case ZYDIS_MNEMONIC_BTC: return select_bit_test<BitChange::flip>(instruction);
    // A processor that does not announce tzcnt runs its encoding as bsf.
    case ZYDIS_MNEMONIC_TZCNT:
    case ZYDIS_MNEMONIC_BSF: return on_source<ScanBits<true>>(instruction);
    case ZYDIS_MNEMONIC_BSR: return on_source<ScanBits<false>>(instruction);
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
