#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace oldiron::pdes {

// One of many independent streams: xoshiro128** (Blackman and Vigna 2018), which needs no wide
// multiplication. Keep it in an LP's state, so that every engine draws the same numbers.
class Random {
 public:
  Random() : Random(0, 0) {}
  Random(std::uint64_t seed, std::uint32_t stream) {
    std::uint64_t counter = scramble(seed) + (std::uint64_t{stream} << 2U);
    for (std::uint32_t& word : words_) word = static_cast<std::uint32_t>(scramble(counter++));
  }

  std::uint32_t next() {
    auto& [a, b, c, d] = words_;
    const std::uint32_t drawn = std::rotl(b * 5, 7) * 9;
    const std::uint32_t shifted = b << 9U;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 11);
    return drawn;
  }

  // Strictly between 0 and 1.
  double uniform() { return static_cast<std::int32_t>(next() >> 1U | 1U) * 0x1p-31; }

  std::uint32_t below(std::uint32_t limit) {
    return static_cast<std::uint32_t>(std::uint64_t{next()} * limit >> 32U);
  }

 private:
  // SplitMix64's output function.
  static std::uint64_t scramble(std::uint64_t value) {
    value = (value + 1) * 0x9e3779b97f4a7c15U;
    value = (value ^ value >> 30U) * 0xbf58476d1ce4e5b9U;
    value = (value ^ value >> 27U) * 0x94d049bb133111ebU;
    return value ^ value >> 31U;
  }

  std::array<std::uint32_t, 4> words_{};
};

}  // namespace oldiron::pdes
