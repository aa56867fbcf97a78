#pragma once

#include <array>
#include <cstdint>

#include "platforms/cpu/x87/real.hpp"

namespace oldiron::cpu::x87 {

// The 80387's register stack, and its control and status words.
struct State {
  static constexpr std::uint16_t c0 = 0x0100;
  static constexpr std::uint16_t c1 = 0x0200;
  static constexpr std::uint16_t c2 = 0x0400;
  static constexpr std::uint16_t c3 = 0x4000;
  static constexpr std::uint16_t precision_field = 0x0300;

  std::array<Real, 8> physical{};
  std::uint16_t control = 0x037f;
  std::uint16_t status = 0;  // without the stack's top
  std::uint8_t top = 0;
  std::uint8_t occupied = 0;  // a bit for each physical register

  bool operator==(const State&) const = default;

  unsigned slot(unsigned depth) const { return (top + depth) % 8; }
  bool is_empty(unsigned depth) const { return (occupied >> slot(depth) & 1U) == 0; }
  std::uint16_t status_word() const { return static_cast<std::uint16_t>(status | top << 11U); }

  void set_conditions(unsigned mask, unsigned values) {
    status = static_cast<std::uint16_t>((status & ~mask) | values);
  }

  // 24, 53 or 64.
  void set_precision(unsigned bits) {
    const unsigned field = bits == 24 ? 0x000 : bits == 53 ? 0x200 : 0x300;
    control = static_cast<std::uint16_t>((control & ~precision_field) | field);
  }

  Environment environment() const {
    constexpr std::array<int, 4> precisions{24, 64, 53, 64};
    return {{precisions[control >> 8U & 3U], extended_format.max_exponent},
            static_cast<Rounding>(control >> 10U & 3U)};
  }

  // Runs `operation(environment)`, and keeps the exceptions that it raised.
  template <class Operation>
  auto compute(Operation operation) {
    Environment local = environment();
    const auto result = operation(local);
    status |= local.raised;
    return result;
  }

  Real get(unsigned depth) {
    if (!is_empty(depth)) return physical[slot(depth)];
    status |= invalid | stack_fault;
    return Real::indefinite();
  }

  void set(unsigned depth, Real value) {
    physical[slot(depth)] = value;
    occupied |= 1U << slot(depth);
  }

  void release(unsigned depth) { occupied &= ~(1U << slot(depth)); }
  void rotate(unsigned depth) { top = static_cast<std::uint8_t>(slot(depth)); }

  void push(Real value) {
    rotate(7);
    if (!is_empty(0)) {
      status |= invalid | stack_fault | c1;
      value = Real::indefinite();
    }
    set(0, value);
  }

  void pop() {
    release(0);
    rotate(1);
  }
};

}  // namespace oldiron::cpu::x87
