#include "platforms/cm2/microcode.hpp"

#include <functional>
#include <utility>

namespace oldiron::cm2 {
namespace {

// From the lowest bit up, the last bit that differs decides.
TruthTable comparison_step(Relation relation, bool is_sign) {
  if (relation == Relation::eq) return input::flag & ~(input::a ^ input::b);
  if (relation == Relation::ne) return input::flag | (input::a ^ input::b);
  const bool wants_less = relation == Relation::lt || relation == Relation::le;
  return wants_less != is_sign ? majority(~input::a, input::b, input::flag)
                               : majority(input::a, ~input::b, input::flag);
}

bool fits(std::int64_t constant, unsigned length, bool is_signed) {
  const std::int64_t rest = constant >> std::min(is_signed ? length - 1 : length, 63U);
  return rest == 0 || (is_signed && rest == -1);
}

}  // namespace

void Microcode::move(Bits to, Bits from) const {
  constexpr std::less<> before;
  if (from.in_memory() && before(from.first, to.first) && before(to.first, from.first + length_) &&
      from.step != 0) {
    to = (to + (length_ - 1)).stepping(-1);
    from = (from + (length_ - 1)).stepping(-1);
  }
  logic(to, from, {}, input::a);
}

void Microcode::resize(Bits to, Bits from, unsigned from_length) const {
  with(std::min(length_, from_length), where_).move(to, from);
  if (length_ <= from_length) return;
  const Bits filling = signed_ ? (to + (from_length - 1)).stepping(0) : Bits::of(0);
  with(length_ - from_length, where_).move(to + from_length, filling);
}

void Microcode::logic(Bits to, Bits a, Bits b, TruthTable table) const {
  array_.execute(
      {.cycles = length_, .to = to, .a = a, .b = b, .memory_table = table, .where = where_});
}

void Microcode::add(Bits to, Bits a, Bits b) const {
  array_.execute({length_, to, a, b, input::a ^ input::b ^ input::flag, Flag::zero, Flag::carry,
                  majority(input::a, input::b, input::flag), where_});
}

void Microcode::subtract(Bits to, Bits a, Bits b) const {
  array_.execute({length_, to, a, b, input::a ^ ~input::b ^ input::flag, Flag::one, Flag::carry,
                  majority(input::a, ~input::b, input::flag), where_});
}

void Microcode::compare(Flag result, Bits a, Relation relation, Bits b) const {
  const bool holds_if_equal =
      relation == Relation::eq || relation == Relation::le || relation == Relation::ge;
  Flag so_far = holds_if_equal ? Flag::one : Flag::zero;
  const auto step = [&](unsigned cycles, Bits left, Bits right, bool is_sign) {
    if (cycles == 0) return;
    array_.execute({cycles,
                    {},
                    left,
                    right,
                    0,
                    std::exchange(so_far, result),
                    result,
                    comparison_step(relation, is_sign),
                    where_});
  };
  if (b.in_memory() || fits(b.constant, length_, signed_)) {
    const unsigned plain = signed_ ? length_ - 1 : length_;
    step(plain, a, b, false);
    step(length_ - plain, a + plain, b + plain, true);
  } else {
    // The sequencer knows the answer: any number of this length stands to the constant as 0 does.
    step(1, Bits::of(0), Bits::of(1), b.constant < 0);
  }
}

void Microcode::choose(Bits to, Bits a, Relation relation, Bits b) const {
  compare(Flag::carry, a, relation, b);
  array_.execute({.cycles = length_,
                  .to = to,
                  .a = a,
                  .b = b,
                  .memory_table = (input::flag & input::a) | (~input::flag & input::b),
                  .flag_in = Flag::carry,
                  .where = where_});
}

void Microcode::set_gate(Bits a, Bits b, Flag flag, TruthTable table) const {
  array_.execute({.a = a, .b = b, .flag_in = flag, .flag_out = Flag::gate, .flag_table = table});
}

void Microcode::multiply(Bits to, Bits a, Bits b) const {
  const Bits product = array_.scratch(length_);
  move(product, Bits::of(0));
  for (unsigned bit = 0; bit < length_; ++bit) {
    if (!b.in_memory() && !b.constant_bit(bit)) continue;
    set_gate(b + bit, {}, Flag::zero, input::a);
    with(length_ - bit, Where::gated).add(product + bit, product + bit, a);
  }
  move(to, product);
}

void Microcode::negate_if_negative(Bits number, Bits sign) const {
  set_gate(sign, {}, Flag::zero, input::a);
  with(length_, Where::gated).subtract(number, Bits::of(0), number);
}

// Long division. The remainder has room for twice the length, and the divisor for one bit more.
void Microcode::reduce(Bits remainder, Bits divisor) const {
  for (unsigned bit = length_; bit-- > 0;) {
    with(length_ + 1, Where::selected).compare(Flag::gate, remainder + bit, Relation::ge, divisor);
    with(length_ + 1, Where::gated).subtract(remainder + bit, remainder + bit, divisor);
  }
}

void Microcode::modulo(Bits to, Bits a, Bits b) const {
  const Bits remainder = array_.scratch(3 * length_ + 1);
  const Bits divisor = remainder + 2 * length_;
  with(2 * length_, where_).resize(remainder, a, length_);
  with(length_ + 1, where_).resize(divisor, b, length_);
  const Bits sign_of_a = a + (length_ - 1);
  const Bits sign_of_b = b + (length_ - 1);
  if (signed_) {
    negate_if_negative(remainder, sign_of_a);
    negate_if_negative(divisor, sign_of_b);
  }
  reduce(remainder, divisor);
  if (signed_) {
    compare(Flag::carry, remainder, Relation::ne, Bits::of(0));
    set_gate(sign_of_a, sign_of_b, Flag::carry, input::flag & (input::a ^ input::b));
    with(length_, Where::gated).subtract(remainder, divisor, remainder);
    negate_if_negative(remainder, sign_of_b);
  }
  move(to, remainder);
}

std::uint32_t Microcode::global_extreme(Bits field, bool least) const {
  Flag candidates = Flag::one;
  Flag trial = Flag::carry;
  std::uint32_t extreme = 0;
  for (unsigned bit = length_; bit-- > 0;) {
    const bool is_sign = signed_ && bit + 1 == length_;
    const bool wanted = least == is_sign;
    array_.execute({.a = field + bit,
                    .flag_in = candidates,
                    .flag_out = trial,
                    .flag_table = input::flag & (wanted ? input::a : ~input::a)});
    const bool found = array_.any(trial);
    if (found) candidates = std::exchange(trial, trial == Flag::carry ? Flag::gate : Flag::carry);
    if (found == wanted) extreme |= (is_sign ? UINT32_MAX : 1U) << bit;
  }
  return extreme;
}

std::uint32_t Microcode::global_or(Bits field) const {
  std::uint32_t all = 0;
  for (unsigned bit = 0; bit < length_; ++bit) {
    set_gate(field + bit, {}, Flag::zero, input::a);
    if (array_.any(Flag::gate)) all |= 1U << bit;
  }
  return all;
}

}  // namespace oldiron::cm2
