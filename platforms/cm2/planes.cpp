#include "platforms/cm2/planes.hpp"

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "platforms/cm2/planes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace oldiron::cm2::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t plane_words = tile_processors / 64;
using Slices = hn::CappedTag<std::uint64_t, plane_words>;
using Slice = hn::Vec<Slices>;

// Processors whose words are turned at once, a byte of each at a time.
constexpr unsigned group = 64;
using Bytes = hn::CappedTag<std::uint8_t, group>;
using ByteRow = hn::Vec<Bytes>;

HWY_INLINE Slice all_or_none(unsigned bit) { return hn::Set(Slices(), -std::uint64_t{bit & 1U}); }

// A truth table as the exclusive or of products of its inputs, which needs no branch.
class Polynomial {
 public:
  HWY_INLINE explicit Polynomial(TruthTable table) {
    auto terms = static_cast<unsigned>(table);
    terms ^= terms << 1U & unsigned{input::a};
    terms ^= terms << 2U & unsigned{input::b};
    terms ^= terms << 4U & unsigned{input::flag};
    HWY_UNROLL(8)
    for (unsigned term = 0; term < 8; ++term) terms_[term] = all_or_none(terms >> term);
  }

  HWY_INLINE Slice operator()(Slice a, Slice b, Slice flag) const {
    return linear(linear(linear(terms_[0], terms_[1], a), linear(terms_[2], terms_[3], a), b),
                  linear(linear(terms_[4], terms_[5], a), linear(terms_[6], terms_[7], a), b),
                  flag);
  }

 private:
  static HWY_INLINE Slice linear(Slice constant, Slice factor, Slice x) {
    return hn::Xor(constant, hn::And(factor, x));
  }

  Slice terms_[8];
};

HWY_INLINE Slice load(const Plane* plane, std::size_t word) {
  return hn::Load(Slices(), plane->words.data() + word);
}

HWY_INLINE void store_where(Slice mask, Slice value, Plane* plane, std::size_t word) {
  const Slice old = load(plane, word);
  hn::Store(hn::Xor(old, hn::And(mask, hn::Xor(old, value))), Slices(), plane->words.data() + word);
}

HWY_INLINE Slice operand(const Bits& bits, const Plane* start, unsigned cycle, std::size_t word) {
  if (start == nullptr) return all_or_none(unsigned{bits.constant_bit(cycle)});
  return load(start + std::ptrdiff_t{bits.step} * cycle, word);
}

template <bool Stores, bool WritesFlag>
HWY_INLINE void sweep_tiles(const Sweep sweep, const SweepFlags flags, Tiles tiles,
                            TruthTable memory_table, TruthTable flag_table) {
  const Polynomial to_memory(memory_table);
  const Polynomial to_flag(flag_table);
  for (const std::uint32_t tile : tiles) {
    const Plane* first_a = sweep.a.in_tile(tile);
    const Plane* first_b = sweep.b.in_tile(tile);
    for (std::size_t word = 0; word < plane_words; word += hn::Lanes(Slices())) {
      const Slice mask = hn::And(load(flags.condition.in_tile(tile), word),
                                 load(flags.second_condition.in_tile(tile), word));
      Slice flag = load(flags.in.in_tile(tile), word);
      for (unsigned cycle = 0; cycle < sweep.cycles; ++cycle) {
        const Slice a = operand(sweep.a, first_a, cycle, word);
        const Slice b = operand(sweep.b, first_b, cycle, word);
        if constexpr (Stores) {
          Plane* to = sweep.to.in_tile(tile) + std::ptrdiff_t{sweep.to.step} * cycle;
          store_where(mask, to_memory(a, b, flag), to, word);
        }
        if constexpr (WritesFlag) flag = to_flag(a, b, flag);
      }
      if constexpr (WritesFlag) store_where(mask, flag, flags.out + tile, word);
    }
  }
}

// With its tables as constants, most of a polynomial falls away.
template <bool Stores, bool WritesFlag, TruthTable Memory, TruthTable ToFlag>
HWY_INLINE bool sweep_if_it_is(const Sweep& sweep, const SweepFlags& flags, Tiles tiles) {
  if (Stores && ((sweep.memory_table ^ Memory) & 0xff) != 0) return false;
  if (WritesFlag && ((sweep.flag_table ^ ToFlag) & 0xff) != 0) return false;
  sweep_tiles<Stores, WritesFlag>(sweep, flags, tiles, Memory, ToFlag);
  return true;
}

template <TruthTable... Common>
HWY_INLINE void sweep_to_memory(const Sweep& sweep, const SweepFlags& flags, Tiles tiles) {
  if ((sweep_if_it_is<true, false, Common, 0>(sweep, flags, tiles) || ...)) return;
  sweep_tiles<true, false>(sweep, flags, tiles, sweep.memory_table, 0);
}

template <TruthTable... Common>
HWY_INLINE void sweep_to_flag(const Sweep& sweep, const SweepFlags& flags, Tiles tiles) {
  if ((sweep_if_it_is<false, true, 0, Common>(sweep, flags, tiles) || ...)) return;
  sweep_tiles<false, true>(sweep, flags, tiles, 0, sweep.flag_table);
}

// The common sweeps are addition, subtraction, moves, choices and comparisons.
void run_sweep(const Sweep& sweep, const SweepFlags& flags, Tiles tiles) {
  using input::a, input::b, input::flag;
  if (sweep.to.in_memory() && flags.out != nullptr) {
    if (sweep_if_it_is < true, true, a ^ b ^ flag,
        majority(a, b, flag) > (sweep, flags, tiles) || sweep_if_it_is < true, true, a ^ ~b ^ flag,
        majority(a, ~b, flag) > (sweep, flags, tiles))
      return;
    sweep_tiles<true, true>(sweep, flags, tiles, sweep.memory_table, sweep.flag_table);
  } else if (sweep.to.in_memory()) {
    sweep_to_memory<a, (flag & a) | (~flag & b)>(sweep, flags, tiles);
  } else if (flags.out != nullptr) {
    sweep_to_flag<a, majority(~a, b, flag), majority(a, ~b, flag), flag & ~(a ^ b), flag | (a ^ b)>(
        sweep, flags, tiles);
  }
}

std::size_t keep_tiles(const Plane* one, const Plane* other, Tiles tiles, std::uint32_t* kept) {
  const Slices slices;
  std::size_t count = 0;
  for (const std::uint32_t tile : tiles) {
    Slice any = hn::Zero(slices);
    for (std::size_t word = 0; word < plane_words; word += hn::Lanes(slices)) {
      any = hn::Or(any, hn::And(load(one + tile, word), load(other + tile, word)));
    }
    kept[count] = tile;
    count += hn::AllTrue(slices, hn::Eq(any, hn::Zero(slices))) ? 0 : 1;
  }
  return count;
}

// A bit for each group of the plane that is not empty.
HWY_INLINE std::uint32_t groups_in(const Plane* plane) {
  std::uint32_t found = 0;
  for (std::size_t word = 0; word < plane_words; word += hn::Lanes(Slices())) {
    std::uint64_t bits = 0;
    hn::StoreMaskBits(Slices(), hn::Ne(load(plane, word), hn::Zero(Slices())),
                      reinterpret_cast<std::uint8_t*>(&bits));
    found |= static_cast<std::uint32_t>(bits << word);
  }
  return found;
}

// Eight planes from `first` on, or those of them below `length`.
HWY_INLINE ByteRow byte_of(const Plane* planes, unsigned first, unsigned length, unsigned word,
                           unsigned lane) {
  const Bytes bytes;
  ByteRow value = hn::Zero(bytes);
  HWY_UNROLL(8)
  for (unsigned bit = 0; bit < 8; ++bit) {
    if (first + bit >= length) break;
    const std::uint64_t bits = planes[first + bit].words[word] >> lane;
    const auto ones = hn::LoadMaskBits(bytes, reinterpret_cast<const std::uint8_t*>(&bits));
    value = hn::IfThenElse(ones, hn::Add(value, hn::Set(bytes, 1U << bit)), value);
  }
  return value;
}

HWY_INLINE void set_byte(Plane* planes, unsigned first, unsigned length, unsigned word,
                         unsigned lane, std::uint64_t chosen, ByteRow value) {
  const Bytes bytes;
  HWY_UNROLL(8)
  for (unsigned bit = 0; bit < 8; ++bit) {
    if (first + bit >= length) break;
    std::uint64_t ones = 0;
    hn::StoreMaskBits(bytes, hn::TestBit(value, hn::Set(bytes, 1U << bit)),
                      reinterpret_cast<std::uint8_t*>(&ones));
    std::uint64_t& bits = planes[first + bit].words[word];
    bits ^= (bits ^ ones << lane) & chosen;
  }
}

void planes_to_words(Bits from, unsigned length, const Plane* mask, Tiles tiles,
                     std::uint32_t* words) {
  const Bytes bytes;
  for (const std::uint32_t tile : tiles) {
    const Plane* planes = from.in_tile(tile);
    for (std::uint32_t left = groups_in(mask + tile); left != 0; left &= left - 1) {
      const auto word = static_cast<unsigned>(hwy::Num0BitsBelowLS1Bit_Nonzero32(left));
      for (unsigned lane = 0; lane < group; lane += hn::Lanes(bytes)) {
        std::uint32_t* to = words + tile * tile_processors + word * group + lane;
        hn::StoreInterleaved4(
            byte_of(planes, 0, length, word, lane), byte_of(planes, 8, length, word, lane),
            byte_of(planes, 16, length, word, lane), byte_of(planes, 24, length, word, lane), bytes,
            reinterpret_cast<std::uint8_t*>(to));
      }
    }
  }
}

void words_to_planes(Bits to, unsigned length, const Plane* mask, Tiles tiles,
                     const std::uint32_t* words) {
  const Bytes bytes;
  const std::uint64_t in_vector = UINT64_MAX >> (group - hn::Lanes(bytes));
  for (const std::uint32_t tile : tiles) {
    Plane* planes = to.in_tile(tile);
    for (std::uint32_t left = groups_in(mask + tile); left != 0; left &= left - 1) {
      const auto word = static_cast<unsigned>(hwy::Num0BitsBelowLS1Bit_Nonzero32(left));
      for (unsigned lane = 0; lane < group; lane += hn::Lanes(bytes)) {
        const std::uint32_t* from = words + tile * tile_processors + word * group + lane;
        const std::uint64_t chosen = mask[tile].words[word] & in_vector << lane;
        ByteRow first, second, third, fourth;  // NOLINT(readability-isolate-declaration)
        hn::LoadInterleaved4(bytes, reinterpret_cast<const std::uint8_t*>(from), first, second,
                             third, fourth);
        set_byte(planes, 0, length, word, lane, chosen, first);
        set_byte(planes, 8, length, word, lane, chosen, second);
        set_byte(planes, 16, length, word, lane, chosen, third);
        set_byte(planes, 24, length, word, lane, chosen, fourth);
      }
    }
  }
}

std::size_t list_processors(const Plane* mask, Tiles tiles, std::uint32_t* list) {
  const hn::CappedTag<std::uint32_t, 16> lanes;
  std::uint32_t* end = list;
  for (const std::uint32_t tile : tiles) {
    for (std::uint32_t left = groups_in(mask + tile); left != 0; left &= left - 1) {
      const auto word = static_cast<unsigned>(hwy::Num0BitsBelowLS1Bit_Nonzero32(left));
      auto numbers =
          hn::Add(hn::Iota(lanes, 0), hn::Set(lanes, tile * tile_processors + word * group));
      HWY_UNROLL(4)
      for (unsigned lane = 0; lane < group; lane += hn::Lanes(lanes)) {
        const std::uint64_t bits = mask[tile].words[word] >> lane;
        const auto chosen = hn::LoadMaskBits(lanes, reinterpret_cast<const std::uint8_t*>(&bits));
        hn::StoreU(hn::Compress(numbers, chosen), lanes, end);
        end += hn::CountTrue(lanes, chosen);
        numbers = hn::Add(numbers, hn::Set(lanes, hn::Lanes(lanes)));
      }
    }
  }
  return static_cast<std::size_t>(end - list);
}

}  // namespace oldiron::cm2::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oldiron::cm2 {

HWY_EXPORT(run_sweep);
HWY_EXPORT(keep_tiles);
HWY_EXPORT(planes_to_words);
HWY_EXPORT(words_to_planes);
HWY_EXPORT(list_processors);

void run_sweep(const Sweep& sweep, const SweepFlags& flags, Tiles tiles) {
  HWY_DYNAMIC_DISPATCH(run_sweep)(sweep, flags, tiles);
}

std::size_t keep_tiles(const Plane* one, const Plane* other, Tiles tiles, std::uint32_t* kept) {
  return HWY_DYNAMIC_DISPATCH(keep_tiles)(one, other, tiles, kept);
}

void planes_to_words(Bits from, unsigned length, const Plane* mask, Tiles tiles,
                     std::uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(planes_to_words)(from, length, mask, tiles, words);
}

void words_to_planes(Bits to, unsigned length, const Plane* mask, Tiles tiles,
                     const std::uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(words_to_planes)(to, length, mask, tiles, words);
}

std::size_t list_processors(const Plane* mask, Tiles tiles, std::uint32_t* list) {
  return HWY_DYNAMIC_DISPATCH(list_processors)(mask, tiles, list);
}

}  // namespace oldiron::cm2
#endif
