#pragma once

// Calls, and the random draws that make them. All of it is integer arithmetic, so that the host
// and every guest draw the same calls.

#include <array>
#include <bit>
#include <cstdint>

namespace oldiron::calls {

using Time = std::int64_t;
constexpr Time unit = Time{1} << 28;  // the mean length of a call
constexpr Time never = Time{1} << 62;

struct Call {
  Time arrival = 0;
  Time completion = 0;
  std::uint32_t number = 0;  // on its link
  std::uint32_t via_draw = 0;
};

// MurmurHash3's finalizer.
constexpr std::uint32_t scramble(std::uint32_t word) {
  word = (word ^ word >> 16U) * 0x85ebca6bU;
  word = (word ^ word >> 13U) * 0xc2b2ae35U;
  return word ^ word >> 16U;
}

// ln(1 + i / 256), with 24 bits of fraction, from the series of the inverse hyperbolic tangent.
constexpr auto logarithms = [] {
  std::array<std::uint32_t, 257> table{};
  for (std::uint64_t i = 0; i < table.size(); ++i) {
    const std::uint64_t ratio = (i << 32U) / (512 + i);
    std::uint64_t sum = 0;
    for (std::uint64_t power = ratio, n = 1; power > 0;
         power = (power * ratio >> 32U) * ratio >> 32U, n += 2)
      sum += power / n;
    table[i] = static_cast<std::uint32_t>((sum + 64) >> 7U);
  }
  return table;
}();

// -mean ln(u), where u is `word` as a fraction.
constexpr Time exponential(std::uint32_t word, Time mean) {
  const auto zeros = static_cast<std::uint32_t>(std::countl_zero(word | 1U));
  const std::uint32_t fraction = word << zeros << 1U;
  const std::uint32_t below = logarithms[fraction >> 24U];
  const std::uint32_t step = logarithms[(fraction >> 24U) + 1] - below;
  const std::uint64_t scaled =
      (zeros + 1) * logarithms.back() - below - (step * (fraction >> 9U & 0x7fffU) >> 15U);
  const auto high = static_cast<std::uint32_t>(mean >> 24U);
  const auto low = static_cast<std::uint32_t>(mean & 0xffffff);
  return static_cast<Time>(scaled * high + (scaled * low >> 24U));
}

// The call after `previous` on one link. No two calls of a link arrive together.
constexpr Call next_call(const Call& previous, std::uint32_t link_key, Time mean_gap,
                         Time least_duration) {
  const std::uint32_t number = previous.number + 1;
  const std::uint32_t word = scramble(scramble(number ^ link_key) + link_key);
  const Time arrival = previous.arrival + 1 + exponential(word, mean_gap);
  const Time duration =
      least_duration + exponential(scramble(word ^ 0x9e3779b9U), unit - least_duration);
  return {arrival, arrival + duration, number, scramble(word + 0x7f4a7c15U)};
}

}  // namespace oldiron::calls
