#pragma once

#include <cstdint>

namespace oldiron::ising {

// The shape of what the builder hands to the guest: a delay for each quantile, and then the chance
// of turning up for each number of neighbours that are up.
struct Tables {
  static constexpr std::int32_t mean_delay = 1024;
  static constexpr std::int32_t delay_limit = 8 * mean_delay;
  static constexpr unsigned quantile_bits = 8;
  static constexpr unsigned quantiles = 1U << quantile_bits;
  static constexpr unsigned chance_bits = 20;
  static constexpr unsigned neighbours = 4;
};

}  // namespace oldiron::ising
