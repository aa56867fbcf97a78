#include "workloads/common/host/grid.hpp"

#include "workloads/common/host/lattice.hpp"

namespace oldiron::topology {

void lay_out_grid(pdes::Setup& setup, unsigned side, std::span<const Step> steps) {
  setup.owners = block_partition(torus({side, side}), setup.processors);
  const auto moved = [&](unsigned from, int by) {
    return static_cast<unsigned>(static_cast<int>(from + side) + by) % side;
  };
  for (const Step step : steps) {
    for (pdes::LpId lp = 0; lp < setup.lps(); ++lp)
      setup.channels.push_back({lp, moved(lp / side, step.y) * side + moved(lp % side, step.x)});
  }
}

}  // namespace oldiron::topology
