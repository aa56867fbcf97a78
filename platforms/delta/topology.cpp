#include "platforms/delta/topology.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace oldiron::delta {

Topology::Topology(const std::vector<unsigned>& sides)
    : graph_(std::accumulate(sides.begin(), sides.end(), 1U, std::multiplies())) {
  const auto connect = [&](unsigned from, unsigned to, unsigned side) {
    add_edge(from, to, Port{static_cast<unsigned>(links_.size()), side, to > from}, graph_);
    links_.push_back({from, to});
  };
  for (unsigned node = 0; node < nodes(); ++node) {
    for (unsigned side = 0, stride = 1; side < sides.size(); stride *= sides[side++]) {
      const unsigned along = node / stride % sides[side];
      graph_[node].position.push_back(along);
      if (along > 0) connect(node, node - stride, side);
      if (along + 1 < sides[side]) connect(node, node + stride, side);
    }
  }
}

void Topology::route(unsigned from, unsigned to, std::vector<unsigned>& links) const {
  const std::vector<unsigned>& goal = graph_[to].position;
  while (from != to) {
    const std::vector<unsigned>& here = graph_[from].position;
    // A node's links are in the order of their sides.
    const auto [first, end] = out_edges(from, graph_);
    const auto closer = std::find_if(first, end, [&](const auto& edge) {
      const Port& port = graph_[edge];
      return port.upward ? here[port.side] < goal[port.side] : here[port.side] > goal[port.side];
    });
    links.push_back(graph_[*closer].link);
    from = static_cast<unsigned>(target(*closer, graph_));
  }
}

}  // namespace oldiron::delta
