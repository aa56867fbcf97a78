// Addition, subtraction, comparison and the logical operations.

#include "platforms/cpu/semantics/alu.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace {

constexpr auto plus = []<class T>(Flags& flags, T a, T b) { return add(flags, a, b); };
constexpr auto minus = []<class T>(Flags& flags, T a, T b) { return subtract(flags, a, b); };
constexpr auto plus_carry = []<class T>(Flags& flags, T a, T b) {
  return add(flags, a, b, flags.carry);
};
constexpr auto minus_borrow = []<class T>(Flags& flags, T a, T b) {
  return subtract(flags, a, b, flags.carry);
};
constexpr auto both = []<class T>(Flags& flags, T a, T b) { return logical<T>(flags, a & b); };
constexpr auto either = []<class T>(Flags& flags, T a, T b) { return logical<T>(flags, a | b); };
constexpr auto differ = []<class T>(Flags& flags, T a, T b) { return logical<T>(flags, a ^ b); };

template <const auto& Operation>
struct Combine {
  template <class T, class To, class From>
  static void run(Core& core, const Op& op) {
    const T right = From::get(core, op);
    To::update(core, op, [&](T left) { return Operation(core.registers.flags, left, right); });
  }
};

template <const auto& Operation>
struct FlagsOnly {
  template <class T, class To, class From>
  static void run(Core& core, const Op& op) {
    const T right = From::get(core, op);
    Operation(core.registers.flags, To::get(core, op), right);
  }
};

template <const auto& Operation>
struct ByOne {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    Flags& flags = core.registers.flags;
    const bool carry = flags.carry;
    Place::update(core, op, [&](T value) { return Operation(flags, value, T{1}); });
    flags.carry = carry;
  }
};

struct Negate {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    Place::update(core, op, [&](T value) { return subtract(core.registers.flags, T{0}, value); });
  }
};

struct Complement {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    Place::update(core, op, [](T value) { return static_cast<T>(~value); });
  }
};

struct ExchangeAndAdd {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    Place::update(core, op, [&](T value) {
      const T sum = add(core.registers.flags, value, Source<T>::get(core, op));
      Source<T>::set(core, op, value);
      return sum;
    });
  }
};

struct CompareAndExchange {
  template <class T, class Place>
  static void run(Core& core, const Op& op) {
    Place::update(core, op, [&](T value) {
      if (subtract(core.registers.flags, read_register<T>(core, al_offset), value) == 0) {
        return Source<T>::get(core, op);
      }
      write_register(core, al_offset, value);
      return value;
    });
  }
};

void compare_and_exchange_8_bytes(Core& core, const Op& op) {
  Registers& registers = core.registers;
  const auto pair = [&](Register high, Register low) {
    return std::uint64_t{registers[high]} << 32U | registers[low];
  };
  InMemory<std::uint64_t>::update(core, op, [&](std::uint64_t value) {
    registers.flags.set_zero(value == pair(edx, eax));
    if (registers.flags.zero()) return pair(ecx, ebx);
    registers[eax] = static_cast<std::uint32_t>(value);
    registers[edx] = static_cast<std::uint32_t>(value >> 32U);
    return value;
  });
}

}  // namespace

Handler select_arithmetic(const Instruction& instruction) {
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_ADD: return on_both<Combine<plus>>(instruction);
    case ZYDIS_MNEMONIC_ADC: return on_both<Combine<plus_carry>>(instruction);
    case ZYDIS_MNEMONIC_SUB: return on_both<Combine<minus>>(instruction);
    case ZYDIS_MNEMONIC_SBB: return on_both<Combine<minus_borrow>>(instruction);
    case ZYDIS_MNEMONIC_AND: return on_both<Combine<both>>(instruction);
    case ZYDIS_MNEMONIC_OR: return on_both<Combine<either>>(instruction);
    case ZYDIS_MNEMONIC_XOR: return on_both<Combine<differ>>(instruction);
    case ZYDIS_MNEMONIC_CMP: return on_both<FlagsOnly<minus>>(instruction);
    case ZYDIS_MNEMONIC_TEST: return on_both<FlagsOnly<both>>(instruction);
    case ZYDIS_MNEMONIC_INC: return on_target<ByOne<plus>>(instruction);
    case ZYDIS_MNEMONIC_DEC: return on_target<ByOne<minus>>(instruction);
    case ZYDIS_MNEMONIC_NEG: return on_target<Negate>(instruction);
    case ZYDIS_MNEMONIC_NOT: return on_target<Complement>(instruction);
    case ZYDIS_MNEMONIC_XADD: return on_target<ExchangeAndAdd>(instruction);
    case ZYDIS_MNEMONIC_CMPXCHG: return on_target<CompareAndExchange>(instruction);
    case ZYDIS_MNEMONIC_CMPXCHG8B: return &step<compare_and_exchange_8_bytes>;
    default: return nullptr;
  }
}

}  // namespace oldiron::cpu
