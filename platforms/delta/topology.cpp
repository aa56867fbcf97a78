#include "platforms/delta/topology.hpp"

#include <functional>
#include <numeric>

namespace oldiron::delta {

Topology::Topology(const std::vector<unsigned>& sides)
    : nodes_(std::accumulate(sides.begin(), sides.end(), 1U, std::multiplies())),
      sides_(sides.size()) {
  const auto connect = [&](unsigned from, unsigned to) {
    links_.push_back({from, to});
    return static_cast<unsigned>(links_.size() - 1);
  };
  for (unsigned node = 0; node < nodes_; ++node) {
    for (unsigned side = 0, stride = 1; side < sides_; stride *= sides[side++]) {
      Axis& along = axes_.emplace_back(Axis{.position = node / stride % sides[side]});
      if (along.position > 0) along.down = connect(node, node - stride);
      if (along.position + 1 < sides[side]) along.up = connect(node, node + stride);
    }
  }
}

void Topology::route(unsigned from, unsigned to, std::vector<unsigned>& links) const {
  for (std::size_t side = 0; side < sides_; ++side) {
    const unsigned goal = axis(to, side).position;
    for (; axis(from, side).position != goal; from = links_[links.back()].to) {
      const Axis& here = axis(from, side);
      links.push_back(here.position < goal ? here.up : here.down);
    }
  }
}

}  // namespace oldiron::delta
