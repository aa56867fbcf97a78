#include "workloads/ising/builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "include/oldiron/error.hpp"
#include "workloads/ising/tables.hpp"
#include "workloads/topology/grid.hpp"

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

void check(const Order& order) {
  const unsigned size = order.settings.small_count("ising.size");
  const unsigned block = order.settings.small_count("ising.block");
  if (block >= size)
    throw InputError(
        fmt::format("ising.block cannot be {}: it must be below ising.size, {}", block, size));
}

GuestWork prepare(const Order& order) { return lp_work(build(order)); }

constexpr Workload with_lps(std::string_view main) {
  return {.name = "ising",
          .engine_header = "engine.hpp",
          .main = main,
          .check = check,
          .prepare = prepare,
          .free_order = true};
}

// An LP's state is as large as its tile, so each size of tile is a model of its own.
constexpr std::array tiled{with_lps(OLDIRON_MAIN_FOR("ising", "Model<1>")),
                           with_lps(OLDIRON_MAIN_FOR("ising", "Model<2>")),
                           with_lps(OLDIRON_MAIN_FOR("ising", "Model<4>")),
                           with_lps(OLDIRON_MAIN_FOR("ising", "Model<8>"))};

constexpr Workload whole_grid_or(const Workload& other) {
  return {.name = "ising",
          .engine_header = "ising.hpp",
          .main =
              "#include \"engines/common/guest_main.hpp\"\n"
              "int main() {{ return oldiron::pdes::guest_main({0}::simulate_ising); }}\n",
          .check = check,
          .prepare = prepare,
          .other_form = &other};
}

const Workload* form_by_block(const Settings& settings) {
  static constexpr std::array forms{whole_grid_or(tiled[0]), whole_grid_or(tiled[1]),
                                    whole_grid_or(tiled[2]), whole_grid_or(tiled[3])};
  return &forms.at(static_cast<std::size_t>(std::countr_zero(settings.count("ising.block"))));
}

}  // namespace

pdes::Setup build(const Order& order) {
  check(order);
  const Settings& settings = order.settings;
  pdes::Setup setup = setup_for(order);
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

const Workload workload = [] {
  Workload any_block = whole_grid_or(tiled[0]);
  any_block.form_by = form_by_block;
  return any_block;
}();

}  // namespace oldiron::ising
