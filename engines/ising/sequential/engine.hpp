#pragma once

// Ising spins without LPs or messages. Delays are bounded, so the event list is a timing wheel.

#include <oldiron.h>

#include <utility>

#include "workloads/ising/guest/whole_grid.hpp"

namespace oldiron::sequential {

inline pdes::Result simulate_ising(const ising::WholeGrid& grid, const pdes::Setup& setup) {
  struct Site {
    ising::Atom atom;
    Site* next_due;
    std::array<const Site*, ising::Rules::neighbours> around;
    ising::WholeGrid::AtomResult outcome;
  };
  const unsigned size = grid.size;
  std::vector<Site> sites(std::size_t{size} * size);
  std::vector<Site*> wheel(ising::Rules::delay_limit);
  const auto due_at = [&](unsigned time) -> Site*& {
    return wheel[time % ising::Rules::delay_limit];
  };
  const auto schedule = [&](Site& site) {
    site.next_due = std::exchange(due_at(site.atom.time), &site);
  };
  const auto at = [&](unsigned x, unsigned y) { return &sites[y % size * size + x % size]; };
  for (unsigned y = 0; y < size; ++y) {
    for (unsigned x = 0; x < size; ++x) {
      *at(x, y) = {.atom = grid.first(x, y),
                   .next_due = nullptr,
                   .around = {at(x + size - 1, y), at(x + 1, y), at(x, y + size - 1), at(x, y + 1)},
                   .outcome = {.updates = 0, .trace = 0, .is_up = true}};
      schedule(*at(x, y));
    }
  }

  oldiron_begin_timing();
  for (pdes::Time now = 0; now < setup.stop; ++now) {
    oldiron_mark_gvt(now);
    for (Site* due = std::exchange(due_at(now), nullptr); due != nullptr;) {
      Site& site = *std::exchange(due, due->next_due);
      if (grid.grain > 0) oldiron_spin(grid.grain);
      const auto [west, east, north, south] = site.around;
      const unsigned up =
          west->outcome.is_up + east->outcome.is_up + north->outcome.is_up + south->outcome.is_up;
      site.outcome.is_up = grid.update(site.atom, up, site.outcome.trace);
      ++site.outcome.updates;
      schedule(site);
    }
  }
  oldiron_end_timing();
  return grid.result([&](unsigned atom) { return sites[atom].outcome; });
}

}  // namespace oldiron::sequential

namespace oldiron::engine {
using sequential::simulate_ising;
}
