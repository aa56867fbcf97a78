#pragma once

// Instructions are written once, as templates over the operand's type and its places. This file
// has the places, and picks the instance that fits a decoded instruction.

#include <cstdint>
#include <cstring>
#include <type_traits>

#include "platforms/cpu/core.hpp"

namespace oldiron::cpu {

template <class T>
constexpr unsigned bits_of = 8 * sizeof(T);

template <class T>
constexpr bool top_bit(T value) {
  return ((value >> (bits_of<T> - 1)) & 1U) != 0;
}

template <class T>
constexpr std::int64_t sign_extend(T value) {
  return static_cast<std::make_signed_t<T>>(value);
}

template <class T>
T load_bytes(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
void store_bytes(void* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

template <class T, Access Kind>
[[gnu::always_inline]] inline std::byte* reach(Core& core, const Op& op, std::uint32_t address) {
  if constexpr (sizeof(T) > 4) {
    return core.reach_wide<Kind>(op, address, sizeof(T));
  } else {
    return core.reach<Kind>(op, address, sizeof(T));
  }
}

template <class T>
[[gnu::always_inline]] inline T load(Core& core, const Op& op, std::uint32_t address) {
  return load_bytes<T>(reach<T, Access::read>(core, op, address));
}

template <class T>
[[gnu::always_inline]] inline void store(Core& core, const Op& op, std::uint32_t address, T value) {
  store_bytes(reach<T, Access::write>(core, op, address), value);
}

// Only a locked instruction owns its line from the read to the write. Without the lock another
// processor can come between them, and an update is lost as on the real machine.
template <class T, class Change>
[[gnu::always_inline]] inline void modify(Core& core, const Op& op, std::uint32_t address,
                                          Change change) {
  if (op.locked) [[unlikely]] {
    std::byte* place = reach<T, Access::write>(core, op, address);
    store_bytes<T>(place, change(load_bytes<T>(place)));
  } else {
    store<T>(core, op, address, change(load<T>(core, op, address)));
  }
}

template <class T>
void push(Core& core, const Op& op, T value) {
  store(core, op, core.registers[esp] - sizeof(T), value);
  core.registers[esp] -= sizeof(T);
}

template <class T>
T pop(Core& core, const Op& op) {
  const T value = load<T>(core, op, core.registers[esp]);
  core.registers[esp] += sizeof(T);
  return value;
}

// `offset` counts bytes, so that it can name ah.
template <class T>
T read_register(const Core& core, unsigned offset) {
  return load_bytes<T>(reinterpret_cast<const std::byte*>(core.registers.general.data()) + offset);
}

template <class T>
void write_register(Core& core, unsigned offset, T value) {
  store_bytes(reinterpret_cast<std::byte*>(core.registers.general.data()) + offset, value);
}

constexpr unsigned al_offset = 0;
constexpr unsigned ah_offset = 1;
constexpr unsigned dx_offset = 4 * edx;

inline std::uint32_t offset_of(const Core& core, const Op& op) {
  const AddressForm& form = op.memory;
  return core.registers[form.base] + (core.registers[form.index] << form.shift) + form.displacement;
}

inline std::uint32_t address_of(const Core& core, const Op& op) {
  return offset_of(core, op) + core.registers[op.memory.segment];
}

template <class T, std::uint8_t Op::* Field>
struct InRegister {
  static T get(Core& core, const Op& op) { return read_register<T>(core, op.*Field); }
  static void set(Core& core, const Op& op, T value) { write_register(core, op.*Field, value); }
  template <class Change>
  static void update(Core& core, const Op& op, Change change) {
    set(core, op, change(get(core, op)));
  }
};

template <class T>
using Target = InRegister<T, &Op::target>;
template <class T>
using Source = InRegister<T, &Op::source>;

template <class T>
struct InMemory {
  static T get(Core& core, const Op& op) { return load<T>(core, op, address_of(core, op)); }
  static void set(Core& core, const Op& op, T value) {
    store(core, op, address_of(core, op), value);
  }
  template <class Change>
  static void update(Core& core, const Op& op, Change change) {
    modify<T>(core, op, address_of(core, op), change);
  }
};

template <class T>
struct Immediate {
  static T get(Core& /*core*/, const Op& op) { return static_cast<T>(op.immediate); }
};

// Makes a handler of an instruction that goes on to the next. The last call compiles to a jump.
template <void (*Execute)(Core&, const Op&)>
[[gnu::flatten]] const Block* step(Core& core, const Op* op) {
  Execute(core, *op);
  core.before(op[1]);
  return op[1].run(core, op + 1);
}

// Calls `pick` with a value of the unsigned type that has this many bits.
template <class Pick>
Handler by_size(unsigned bits, Pick pick) {
  switch (bits) {
    case 8: return pick(std::uint8_t{});
    case 16: return pick(std::uint16_t{});
    case 32: return pick(std::uint32_t{});
    default: return nullptr;
  }
}

// Picks `Semantics::run<T, Place>` for the first operand: a register or memory.
template <class Semantics>
Handler on_target(const Instruction& instruction) {
  const Operand& target = instruction.operands[0];
  return by_size(target.bits, [&]<class T>(T) -> Handler {
    if (target.is(OperandKind::memory)) return &step<Semantics::template run<T, InMemory<T>>>;
    return &step<Semantics::template run<T, Target<T>>>;
  });
}

// Picks `Semantics::run<T, Place>` for the second operand: a register or memory.
template <class Semantics>
Handler on_source(const Instruction& instruction) {
  const Operand& source = instruction.operands[1];
  return by_size(source.bits, [&]<class T>(T) -> Handler {
    if (source.is(OperandKind::memory)) return &step<Semantics::template run<T, InMemory<T>>>;
    return &step<Semantics::template run<T, Source<T>>>;
  });
}

// Picks `Semantics::run<T, To, From>` among the five forms of a two-operand instruction.
template <class Semantics>
Handler on_both(const Instruction& instruction) {
  const bool to_memory = instruction.operands[0].is(OperandKind::memory);
  return by_size(instruction.operands[0].bits, [&]<class T>(T) -> Handler {
    switch (instruction.operands[1].kind) {
      case OperandKind::memory: return &step<Semantics::template run<T, Target<T>, InMemory<T>>>;
      case OperandKind::immediate:
        return to_memory ? &step<Semantics::template run<T, InMemory<T>, Immediate<T>>>
                         : &step<Semantics::template run<T, Target<T>, Immediate<T>>>;
      default:
        return to_memory ? &step<Semantics::template run<T, InMemory<T>, Source<T>>>
                         : &step<Semantics::template run<T, Target<T>, Source<T>>>;
    }
  });
}

}  // namespace oldiron::cpu
