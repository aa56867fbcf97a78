#pragma once

// The one sample path of the Ising model that every engine computes. It takes only shifts, sums
// and two tables, which suits bit-serial processors too.

#include <algorithm>
#include <array>
#include <oldiron/random.hpp>
#include <oldiron/setup.hpp>

#include "workloads/ising/guest/tables.hpp"

namespace oldiron::ising {

using pdes::Time;

// Marsaglia's xorshift generator: to the left, to the right, and to the left.
constexpr std::array<unsigned, 3> shifts{13, 17, 5};

struct Atom {
  Time time;  // of its next update
  std::uint32_t random;
};

// An atom's number chooses its delay by the lowest bits, and its spin by the highest.
struct Rules : Tables {
  explicit Rules(const pdes::Setup& setup)
      : seed(setup.seed),
        size(static_cast<unsigned>(setup.number("ising.size"))),
        block(static_cast<unsigned>(setup.number("ising.block"))),
        grain(static_cast<unsigned long>(setup.number("ising.grain"))) {
    std::copy_n(setup.data.begin(), quantiles, delays.begin());
    std::copy_n(setup.data.begin() + quantiles, up_below.size(), up_below.begin());
  }

  // Delays are even, so the colours of a chessboard keep to even and odd times, and neighbours
  // never tie. All spins start up.
  Atom first(unsigned x, unsigned y) const {
    const std::uint32_t random = std::max(pdes::Random(seed, y * size + x).next(), 1U);
    return {static_cast<Time>((x + y) % 2 + delays[random % quantiles]), random};
  }

  // Returns whether the spin is up afterwards. `trace` is a digest that takes updates in any order.
  bool update(Atom& atom, unsigned neighbours_up, std::uint32_t& trace) const {
    std::uint32_t random = atom.random;
    random ^= random << shifts[0];
    random ^= random >> shifts[1];
    random ^= random << shifts[2];
    atom = {atom.time + delays[random % quantiles], random};
    const bool is_up = random >> (32 - chance_bits) < up_below[neighbours_up];
    if (is_up) trace += random;
    return is_up;
  }

  std::uint64_t seed;
  unsigned size;
  unsigned block;
  unsigned long grain;
  std::array<std::uint16_t, quantiles> delays{};
  std::array<std::uint32_t, neighbours + 1> up_below{};  // by the neighbours that are up
};

}  // namespace oldiron::ising
