#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

namespace oldiron::cpu {

// EFLAGS. Zero, sign and parity are derived from the last result when someone asks.
class Flags {
 public:
  static constexpr std::uint32_t carry_bit = 0x001;
  static constexpr std::uint32_t parity_bit = 0x004;
  static constexpr std::uint32_t adjust_bit = 0x010;
  static constexpr std::uint32_t zero_bit = 0x040;
  static constexpr std::uint32_t sign_bit = 0x080;
  static constexpr std::uint32_t direction_bit = 0x400;
  static constexpr std::uint32_t overflow_bit = 0x800;

  bool carry = false;
  bool overflow = false;
  bool direction = false;

  template <class T>
  void set_result(T value) {
    result_ = static_cast<std::make_signed_t<T>>(value);  // NOLINT(bugprone-signed-char-misuse)
  }
  // `carries` has a bit set wherever a carry came in: the operands and the result, xored.
  void set_adjust_from(std::uint32_t carries) { carries_ = static_cast<std::uint8_t>(carries); }

  // Sign extension keeps a byte's parity even, so bit 32 is free to flip parity on its own.
  void set(bool zero, bool sign, bool parity) {
    result_ = (zero ? 0 : 0x100) | (sign ? INT64_MIN : 0) | (parity ? 0 : std::int64_t{1} << 32);
  }
  void set_zero(bool zero) { set(zero, sign(), parity()); }

  bool zero() const { return static_cast<std::uint32_t>(result_) == 0; }
  bool sign() const { return result_ < 0; }
  bool adjust() const { return (carries_ & adjust_bit) != 0; }
  bool parity() const {
    return std::popcount(static_cast<std::uint8_t>(result_ ^ (result_ >> 32))) % 2 == 0;
  }

  // `condition` is the low four bits of a Jcc, SETcc or CMOVcc opcode.
  [[gnu::always_inline]] bool holds(unsigned condition) const {
    const bool negated = (condition & 1U) != 0;
    switch (condition >> 1U) {
      case 0: return overflow != negated;
      case 1: return carry != negated;
      case 2: return zero() != negated;
      case 3: return (carry || zero()) != negated;
      case 4: return sign() != negated;
      case 5: return parity() != negated;
      case 6: return (sign() != overflow) != negated;
      default: return (zero() || sign() != overflow) != negated;
    }
  }

  std::uint32_t word() const {
    return always_set | kept_ | (carry ? carry_bit : 0) | (parity() ? parity_bit : 0) |
           (adjust() ? adjust_bit : 0) | (zero() ? zero_bit : 0) | (sign() ? sign_bit : 0) |
           (direction ? direction_bit : 0) | (overflow ? overflow_bit : 0);
  }

  void set_word(std::uint32_t word) {
    carry = (word & carry_bit) != 0;
    overflow = (word & overflow_bit) != 0;
    direction = (word & direction_bit) != 0;
    set((word & zero_bit) != 0, (word & sign_bit) != 0, (word & parity_bit) != 0);
    set_adjust_from(word);
    kept_ = word & kept_bits;
  }

 private:
  friend class Core;  // which tells native code where the parts lie

  static constexpr std::uint32_t always_set = 0x202;    // bit 1, and interrupts enabled
  static constexpr std::uint32_t kept_bits = 0x244000;  // libraries toggle these to find cpuid

  std::uint8_t carries_ = 0;
  std::uint32_t kept_ = 0;
  std::int64_t result_ = 1;
};

}  // namespace oldiron::cpu
