#pragma once

// The arithmetic that sets all six status flags.

#include "platforms/cpu/semantics/operands.hpp"

namespace oldiron::cpu {

template <class T>
T add(Flags& flags, T left, T right, bool carry_in = false) {
  const std::uint64_t wide = std::uint64_t{left} + right + (carry_in ? 1 : 0);
  const auto sum = static_cast<T>(wide);
  flags.carry = (wide >> bits_of<T>) != 0;
  flags.overflow = top_bit(static_cast<T>((left ^ sum) & (right ^ sum)));
  flags.set_adjust_from(left ^ right ^ sum);
  flags.set_result(sum);
  return sum;
}

template <class T>
T subtract(Flags& flags, T left, T right, bool borrow_in = false) {
  const std::uint64_t wide = std::uint64_t{left} - right - (borrow_in ? 1 : 0);
  const auto difference = static_cast<T>(wide);
  flags.carry = top_bit(wide);
  flags.overflow = top_bit(static_cast<T>((left ^ right) & (left ^ difference)));
  flags.set_adjust_from(left ^ right ^ difference);
  flags.set_result(difference);
  return difference;
}

template <class T>
T logical(Flags& flags, T result) {
  flags.carry = false;
  flags.overflow = false;
  flags.set_adjust_from(0);
  flags.set_result(result);
  return result;
}

}  // namespace oldiron::cpu
