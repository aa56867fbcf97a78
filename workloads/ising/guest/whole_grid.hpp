#pragma once

// For the engines that hold the whole grid, without LPs.

#include <vector>

#include <oldiron/result.hpp>
#include "workloads/ising/guest/rules.hpp"

namespace oldiron::ising {

// As much of a model as guest_main asks for.
struct WholeGrid : Rules {
  struct State {};
  struct Message {};
  static constexpr bool interchangeable_ties = true;

  using Rules::Rules;
  static Time lookahead(pdes::LpId /*lp*/) { return 0; }

  struct AtomResult {
    std::uint32_t updates;
    std::uint32_t trace;
    bool is_up;
  };
  using Outcome [[deprecated("use AtomResult")]] = AtomResult;

  // What the LPs would give, from each atom's outcome. Atoms are numbered row by row.
  pdes::Result result(auto outcome_of) const {
    const unsigned tiles = size / block;
    std::vector<pdes::History> histories(std::size_t{tiles} * tiles);
    pdes::Result all;
    std::uint64_t& up = all.counts["spins_up"];
    for (unsigned atom = 0; atom < size * size; ++atom) {
      const AtomResult outcome = outcome_of(atom);
      pdes::History& history = histories[atom / size / block * tiles + atom % size / block];
      history.events += outcome.updates;
      history.hash += outcome.trace;
      up += outcome.is_up;
    }
    for (const pdes::History& history : histories) all.add(history);
    return all;
  }
};

}  // namespace oldiron::ising
