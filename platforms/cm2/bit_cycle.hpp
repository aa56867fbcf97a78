#pragma once

// The array's one instruction. In a bit cycle every processor reads two bits of its memory and a
// flag, and writes a bit and a flag through two truth tables.

#include <algorithm>
#include <array>
#include <cstdint>

namespace oldiron::cm2 {

// The host keeps memory in tiles of this many processors. A plane is one bit of each of them.
constexpr std::uint32_t tile_processors = 512;

struct alignas(64) Plane {
  std::array<std::uint64_t, tile_processors / 64> words{};

  bool operator[](std::uint32_t place) const { return (words[place / 64] >> place % 64 & 1U) != 0; }
  void set(std::uint32_t place, bool bit) {
    std::uint64_t& word = words[place / 64];
    word = (word & ~(std::uint64_t{1} << place % 64)) | std::uint64_t{bit} << place % 64;
  }
};

// Successive bits of every processor's memory, or else of a constant that the sequencer folds into
// the truth tables.
struct Bits {
  Plane* first = nullptr;
  std::uint32_t tile_stride = 0;  // in planes
  std::int32_t step = 1;          // from one cycle to the next
  std::int64_t constant = 0;

  static Bits of(std::int64_t value) { return {.constant = value}; }

  bool in_memory() const { return first != nullptr; }
  Plane* in_tile(std::size_t tile) const { return first + tile * tile_stride; }
  bool constant_bit(unsigned cycle) const {
    return (constant >> std::min(step == 0 ? 0 : cycle, 63U) & 1) != 0;
  }

  Bits operator+(unsigned bits) const {
    return {in_memory() ? first + bits : nullptr, tile_stride, step,
            constant >> std::min(bits, 63U)};
  }
  Bits stepping(std::int32_t by) const { return {first, tile_stride, by, constant}; }
};

// A truth table is an expression in these three.
using TruthTable = int;
namespace input {
constexpr TruthTable a = 0xaa;
constexpr TruthTable b = 0xcc;
constexpr TruthTable flag = 0xf0;
}  // namespace input

constexpr TruthTable majority(TruthTable x, TruthTable y, TruthTable z) {
  return (x & y) | (x & z) | (y & z);
}

// `zero` and `one` cannot be written. `carry` and `gate` are the microcode's own.
enum class Flag : std::uint8_t { zero, one, context, test, carry, gate };

// Which processors write: all, those whose context flag is set, or those of them with `gate` too.
enum class Where : std::uint8_t { everywhere, selected, gated };

// Bit cycles that differ only in their addresses. If they write a flag, each after the first reads
// that flag in place of `flag_in`.
struct Sweep {
  unsigned cycles = 1;
  Bits to;  // nothing is stored unless it is in memory
  Bits a;
  Bits b;
  TruthTable memory_table = 0;
  Flag flag_in = Flag::zero;
  Flag flag_out = Flag::zero;
  TruthTable flag_table = 0;
  Where where = Where::selected;

  // One for each load, and one to store.
  std::uint64_t clocks() const {
    return std::uint64_t{cycles} * (1U + unsigned{a.in_memory()} + unsigned{b.in_memory()});
  }
};

constexpr unsigned move_clocks = 2;
constexpr unsigned add_clocks = 3;

}  // namespace oldiron::cm2
