// Multiplication and division.

#include <algorithm>
#include <bit>

#include "platforms/cpu/semantics/operands.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace {

// The upper half of a double-width value is in ah, dx or edx.
template <class T>
constexpr unsigned high_offset = sizeof(T) == 1 ? ah_offset : dx_offset;

template <bool Signed, class T>
auto widen(T value) {
  if constexpr (Signed) {
    return sign_extend(value);
  } else {
    return std::uint64_t{value};
  }
}

// Multiplies, sets the flags, and counts the bits that an early-out multiplier works through.
template <bool Signed, class T>
std::uint64_t multiply(Core& core, const Op& op, T multiplicand, T multiplier) {
  const auto factor = widen<Signed>(multiplier);
  const auto magnitude =
      static_cast<std::uint64_t>(Signed && top_bit(multiplier) ? -factor : factor);
  core.charge_steps(op, std::bit_width(std::max<std::uint64_t>(magnitude, 8) - 1) - 3);
  const auto product = widen<Signed>(multiplicand) * factor;
  Flags& flags = core.registers.flags;
  flags.carry = flags.overflow = product != widen<Signed>(static_cast<T>(product));
  flags.set_result(static_cast<T>(product));
  return static_cast<std::uint64_t>(product);
}

template <bool Signed>
struct MultiplyAccumulator {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    const std::uint64_t product =
        multiply<Signed>(core, op, read_register<T>(core, al_offset), Place::get(core, op));
    write_register(core, al_offset, static_cast<T>(product));
    write_register(core, high_offset<T>, static_cast<T>(product >> bits_of<T>));
  }
};

struct MultiplyRegister {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    const T multiplier = Place::get(core, op);
    const std::uint64_t product = multiply<true>(core, op, Target<T>::get(core, op), multiplier);
    Target<T>::set(core, op, static_cast<T>(product));
  }
};

struct MultiplyByImmediate {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    const std::uint64_t product =
        multiply<true>(core, op, Place::get(core, op), Immediate<T>::get(core, op));
    Target<T>::set(core, op, static_cast<T>(product));
  }
};

template <bool Signed>
struct Divide {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    const auto divisor = widen<Signed>(Place::get(core, op));
    if (divisor == 0) core.fault(op, "integer division by zero");
    const auto dividend = widen<Signed>(read_register<T>(core, high_offset<T>)) << bits_of<T> |
                          read_register<T>(core, al_offset);
    // This dividend overflows whatever divides it, and dividing it by -1 would trap on the host.
    const bool most_negative = Signed && static_cast<std::int64_t>(dividend) == INT64_MIN;
    const auto quotient = most_negative ? dividend : dividend / divisor;
    if (quotient != widen<Signed>(static_cast<T>(quotient))) {
      core.fault(op, "integer division overflow");
    }
    write_register(core, al_offset, static_cast<T>(quotient));
    write_register(core, high_offset<T>, static_cast<T>(dividend % divisor));
  }
};

}  // namespace

Handler select_multiply(const Instruction& instruction) {
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_MUL: return on_target<MultiplyAccumulator<false>>(instruction);
    case ZYDIS_MNEMONIC_IMUL:
      if (instruction.has(OperandKind::immediate)) {
        return on_source<MultiplyByImmediate>(instruction);
      }
      return instruction.operands[1].is(OperandKind::none)
                 ? on_target<MultiplyAccumulator<true>>(instruction)
                 : on_source<MultiplyRegister>(instruction);
    case ZYDIS_MNEMONIC_DIV: return on_target<Divide<false>>(instruction);
    case ZYDIS_MNEMONIC_IDIV: return on_target<Divide<true>>(instruction);
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
