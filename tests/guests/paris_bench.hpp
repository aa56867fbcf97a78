#pragma once

// Random fields in the CM-2, with their copies in the front end.

#include <cm/paris.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <numeric>
#include <utility>
#include <vector>

namespace paris_bench {

using Field = CM_field_id_t;
using Bits = std::uint64_t;
using Number = std::int64_t;
using Operator = Number (*)(Number, Number);

inline Number sum(Number a, Number b) { return static_cast<Number>(Bits(a) + Bits(b)); }
inline Number least(Number a, Number b) { return std::min(a, b); }
inline Number greatest(Number a, Number b) { return std::max(a, b); }
inline Number both(Number a, Number b) { return a & b; }
inline Number either(Number a, Number b) { return a | b; }
inline Number differing(Number a, Number b) { return a ^ b; }

// A number that lies somewhere within a field of 64 bits, whose other bits must not change.
struct Column {
  static constexpr unsigned longest = 56;

  Number at(unsigned processor, unsigned bits) const {
    const Bits top = whole[processor] << (64 - offset - bits);
    return is_signed ? static_cast<Number>(top) >> (64 - bits)
                     : static_cast<Number>(top >> (64 - bits));
  }
  Number operator[](unsigned processor) const { return at(processor, length); }

  Field whole_field = 0;
  Field field = 0;
  unsigned offset = 1;
  unsigned length = 1;
  bool is_signed = false;
  std::vector<Bits> whole;
};

class Bench {
 public:
  Bench(unsigned seed, std::vector<unsigned> its_sides)
      : sides(std::move(its_sides)), state_(seed * 2654435761U + 1) {
    CM_init();
    CM_set_vp_set(CM_allocate_vp_set(CM_create_geometry(sides.data(), sides.size())));
    for (const unsigned side : sides) strides_.push_back(std::exchange(size, size * side));
    for (Column* column : {&d, &a, &b}) column->whole_field = CM_allocate_heap_field(64);
    indices = CM_allocate_heap_field(32);
    context_field_ = CM_allocate_heap_field(1);
    // Few bits, many bits and equal numbers all have their share.
    pool_.resize(3 * size);
    for (Bits& bits : pool_)
      bits = below(4) == 0 ? Bits{0} - below(2) : Bits{next()} << 32U | next();
    context.resize(size);
  }

  unsigned below(unsigned limit) { return next() % limit; }

  // New fields, a new length and a new context, in which whole stretches may be off.
  void shuffle(bool is_signed, unsigned longest = Column::longest) {
    length = 1 + below(below(3) == 0 ? std::min(longest, 4U) : longest);
    for (Column* column : {&d, &a, &b}) {
      const auto first = pool_.begin() + below(2 * size);
      column->whole.assign(first, first + size);
      column->offset = 1 + below(6);
      column->length = length;
      column->is_signed = is_signed;
      column->field =
          CM_add_offset_to_field_id(column->whole_field, static_cast<int>(column->offset));
      transfer(CM_u_write_to_news_array_1L, column->whole, column->whole_field, 64);
    }
    const unsigned sixteenths = below(18);
    const unsigned stretches = below(2) == 0 ? next() : UINT32_MAX;
    for (unsigned p = 0; p < size; ++p)
      context[p] = (stretches >> (p / 512 % 32) & 1U) & (next() % 16 < sixteenths);
    transfer(CM_u_write_to_news_array_1L, context, context_field_, 1);
    CM_load_context(context_field_);
  }

  template <class Draw>
  std::vector<Bits> set_indices(Draw draw) {
    std::vector<Bits> values(size);
    std::ranges::generate(values, draw);
    transfer(CM_u_write_to_news_array_1L, values, indices, 32);
    return values;
  }

  // One that the length can hold.
  unsigned constant() { return static_cast<unsigned>(a.at(below(size), std::min(length, 32U))); }
  Number widen(unsigned value) const {
    return a.is_signed ? Number{static_cast<int>(value)} : Number{value};
  }
  Number highest() const { return (Number{1} << (a.is_signed ? length - 1 : length)) - 1; }

  unsigned coordinate(unsigned p, unsigned axis) const { return p / strides_[axis] % sides[axis]; }
  unsigned neighbour(unsigned p, unsigned axis, bool upward) const {
    const unsigned here = coordinate(p, axis);
    return p + ((here + (upward ? 1 : sides[axis] - 1)) % sides[axis] - here) * strides_[axis];
  }

  Number fold(Operator combine, Number total, const Column& column) const {
    for (unsigned p = 0; p < size; ++p) total = context[p] != 0 ? combine(total, column[p]) : total;
    return total;
  }

  // Of the destination `d`.
  template <class Reference>
  void expect(const char* name, bool always, Reference reference, unsigned step = 1) {
    std::vector<Bits> found(size);
    transfer(CM_u_read_from_news_array_1L, found, d.whole_field, 64);
    const Bits mask = ((Bits{1} << length) - 1) << d.offset;
    ++tried;
    for (unsigned p = below(step); p < size; p += step) {
      Bits wanted = d.whole[p];
      if (always || context[p] != 0)
        wanted = (wanted & ~mask) | (static_cast<Bits>(reference(p)) << d.offset & mask);
      if (wanted == found[p]) continue;
      std::printf("%s, length %u, processor %u: %llx, not %llx\n", name, length, p, found[p],
                  wanted);
      break;
    }
    d.whole = found;
  }

  template <class Reference>
  void expect_of_some(const char* name, Reference reference) {
    expect(name, false, reference, size / 100 | 1U);
  }

  template <class Reference>
  void expect_test(const char* name, Reference reference) {
    const unsigned compared = std::exchange(length, 1);
    CM_store_test(d.field);
    expect(name, false, reference);
    length = compared;
  }

  void expect_value(const char* name, unsigned found, Number wanted) {
    ++tried;
    if (found != static_cast<unsigned>(wanted))
      std::printf("%s, length %u: %x, not %llx\n", name, length, found, wanted);
  }

  std::vector<unsigned> sides;
  unsigned size = 1;
  unsigned length = 1;
  unsigned tried = 0;
  Column d;
  Column a;
  Column b;
  std::vector<Bits> context;
  Field indices = 0;

 private:
  unsigned next() {
    state_ ^= state_ << 13U;
    state_ ^= state_ >> 17U;
    return state_ ^= state_ << 5U;
  }

  // With the axes reversed, a C array is in the order of the send addresses.
  template <class Call>
  void transfer(Call call, std::vector<Bits>& values, Field field, unsigned bits) const {
    const std::vector<unsigned> zeros(sides.size());
    const std::vector<unsigned> ends(sides.rbegin(), sides.rend());
    std::vector<unsigned> axes(sides.size());
    std::iota(axes.rbegin(), axes.rend(), 0);
    call(values.data(), zeros.data(), zeros.data(), ends.data(), axes.data(), field, bits,
         sides.size(), ends.data(), CM_64_bit);
  }

  unsigned state_;
  std::vector<unsigned> strides_;
  std::vector<Bits> pool_;
  Field context_field_ = 0;
};

}  // namespace paris_bench
