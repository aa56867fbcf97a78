#pragma once

// The host's vector code for bit planes. Each function looks only at the tiles that it is given.

#include <cstdint>
#include <span>
#include <vector>

#include "platforms/cm2/bit_cycle.hpp"

namespace oldiron::cm2 {

using Tiles = std::span<const std::uint32_t>;

// A sweep's flags, each with a plane for every tile. `out` may be null.
struct SweepFlags {
  Bits in;
  Plane* out;
  Bits condition;
  Bits second_condition;
};

// Processors do not depend on one another, so each tile takes all its cycles at once.
void run_sweep(const Sweep& sweep, const SweepFlags& flags, Tiles tiles);

// Those of the tiles in which both have a bit set. `kept` may be where `tiles` are. Returns how
// many.
std::size_t keep_tiles(const Plane* one, const Plane* other, Tiles tiles, std::uint32_t* kept);

// Up to 32 bits of each processor that `mask` has, to and from `words[processor]`. Reading may
// fill in the words of other processors too.
void planes_to_words(Bits from, unsigned length, const Plane* mask, Tiles tiles,
                     std::uint32_t* words);
void words_to_planes(Bits to, unsigned length, const Plane* mask, Tiles tiles,
                     const std::uint32_t* words);

// The processors that `mask` has, in rising order. `list` needs room for all of these tiles'.
// Returns how many.
std::size_t list_processors(const Plane* mask, Tiles tiles, std::uint32_t* list);

}  // namespace oldiron::cm2
