#include "workloads/ising/host/builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "include/oldiron/error.hpp"
#include "workloads/common/host/grid.hpp"
#include "workloads/ising/guest/tables.hpp"

namespace oldiron::ising {
namespace {

// The exponential distribution's mean within one of its equally likely parts, made even.
std::uint32_t delay_in(unsigned part) {
  const auto beyond = [](unsigned parts) {
    const double left = 1 - static_cast<double>(parts) / Tables::quantiles;
    return left > 0 ? left * (1 - std::log(left)) : 0;
  };
  const double mean = (beyond(part) - beyond(part + 1)) * Tables::quantiles;
  return 2 * static_cast<std::uint32_t>(std::lround(mean * Tables::mean_delay / 2));
}

// Glauber's rule.
std::uint32_t chance_of_up(unsigned neighbours_up, double temperature) {
  const double field = 2.0 * neighbours_up - Tables::neighbours;
  constexpr double scale = 1U << Tables::chance_bits;
  const double chance = std::round(scale / (1 + std::exp(-2 * field / temperature)));
  return static_cast<std::uint32_t>(std::clamp(chance, 1.0, scale - 1));
}

void check(const BuildRequest& request) {
  const unsigned size = request.settings.small_count("ising.size");
  const unsigned block = request.settings.small_count("ising.block");
  if (block >= size)
    throw InputError(
        fmt::format("ising.block cannot be {}: it must be below ising.size, {}", block, size));
}

GuestWork prepare(const BuildRequest& request) { return lp_work(build(request)); }

}  // namespace

pdes::Setup build(const BuildRequest& request) {
  check(request);
  const Settings& settings = request.settings;
  pdes::Setup setup = setup_for(request);
  setup.stop = static_cast<pdes::Time>(settings.count("ising.stop")) * Tables::mean_delay;
  // In the order of the model's outputs.
  constexpr std::array<topology::Step, 5> steps{{{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {0, 0}}};
  topology::lay_out_grid(
      setup, settings.small_count("ising.size") / settings.small_count("ising.block"), steps);
  for (unsigned part = 0; part < Tables::quantiles; ++part) setup.data.push_back(delay_in(part));
  for (unsigned up = 0; up <= Tables::neighbours; ++up)
    setup.data.push_back(chance_of_up(up, settings.number("ising.temperature")));
  return setup;
}

const Workload workload{"ising", check, prepare};

}  // namespace oldiron::ising
