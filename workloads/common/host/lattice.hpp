#pragma once

#include <boost/graph/adjacency_list.hpp>
#include <optional>
#include <vector>

namespace oldiron::topology {

struct Site {
  std::vector<std::size_t> position;
};

// Regular networks, with an edge each way between neighbours.
using Lattice = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, Site>;

// The most even sides, longest first, whose product is `nodes`. Nothing if one would be below 2.
std::optional<std::vector<std::size_t>> even_sides(std::size_t nodes, std::size_t dimensions);

// Two or three sides. Along a side of 2, both ways round lead to the same neighbour.
Lattice torus(const std::vector<std::size_t>& sides);
Lattice hypercube(std::size_t dimensions);

// Each node's block, by recursive bisection across the longest side. Sizes differ by at most one.
std::vector<std::uint32_t> block_partition(const Lattice& lattice, std::uint32_t blocks);

}  // namespace oldiron::topology
