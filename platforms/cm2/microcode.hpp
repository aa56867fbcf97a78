#pragma once

#include "platforms/cm2/array.hpp"

namespace oldiron::cm2 {

enum class Relation : std::uint8_t { eq, ne, lt, le, gt, ge };

// Arithmetic on numbers of one length, as sequences of bit cycles. Results wrap round.
class Microcode {
 public:
  Microcode(Array& array, unsigned length, bool is_signed = false, Where where = Where::selected)
      : array_(array), length_(length), signed_(is_signed), where_(where) {}

  // The two may overlap.
  void move(Bits to, Bits from) const;
  // From a number of another length.
  void resize(Bits to, Bits from, unsigned from_length) const;
  void logic(Bits to, Bits a, Bits b, TruthTable table) const;
  void add(Bits to, Bits a, Bits b) const;
  void subtract(Bits to, Bits a, Bits b) const;
  void multiply(Bits to, Bits a, Bits b) const;
  // The result has the sign of b, and is a if b is 0.
  void modulo(Bits to, Bits a, Bits b) const;
  // a where the relation holds, else b.
  void choose(Bits to, Bits a, Relation relation, Bits b) const;
  // A constant b may be too long for the length.
  void compare(Flag result, Bits a, Relation relation, Bits b) const;

  // Over the selected processors, a bit at a time on the global OR wire, for at most 32 bits. With
  // none selected, the least is the greatest number that there is, and so on.
  std::uint32_t global_extreme(Bits field, bool least) const;
  std::uint32_t global_or(Bits field) const;

 private:
  Microcode with(unsigned length, Where where) const { return {array_, length, false, where}; }
  void set_gate(Bits a, Bits b, Flag flag, TruthTable table) const;
  void negate_if_negative(Bits number, Bits sign) const;
  void reduce(Bits remainder, Bits divisor) const;

  Array& array_;
  unsigned length_;
  bool signed_;
  Where where_;
};

}  // namespace oldiron::cm2
