#include "workloads/common/host/lattice.hpp"

#include <algorithm>
#include <boost/graph/grid_graph.hpp>
#include <boost/range/iterator_range.hpp>
#include <span>

namespace oldiron::topology {
namespace {

using Node = Lattice::vertex_descriptor;

template <std::size_t Dimensions>
Lattice wrapped_grid(const std::vector<std::size_t>& sides) {
  boost::array<std::size_t, Dimensions> lengths{};
  std::ranges::copy(sides, lengths.begin());
  const boost::grid_graph<Dimensions> grid(lengths, true);
  Lattice lattice(num_vertices(grid));
  for (const auto& site : boost::make_iterator_range(vertices(grid))) {
    const Node node = get(boost::vertex_index, grid, site);
    lattice[node].position.assign(site.begin(), site.end());
    for (const auto& neighbour : boost::make_iterator_range(adjacent_vertices(site, grid))) {
      add_edge(node, get(boost::vertex_index, grid, neighbour), lattice);
    }
  }
  return lattice;
}

std::size_t longest_side(const Lattice& lattice, std::span<const Node> nodes) {
  std::size_t longest = 0;
  std::size_t longest_extent = 0;
  for (std::size_t side = 0; side < lattice[nodes.front()].position.size(); ++side) {
    const auto along = [&](Node node) { return lattice[node].position[side]; };
    const auto [low, high] = std::ranges::minmax(nodes, {}, along);
    if (along(high) - along(low) > longest_extent) {
      longest = side;
      longest_extent = along(high) - along(low);
    }
  }
  return longest;
}

}  // namespace

std::optional<std::vector<std::size_t>> even_sides(std::size_t nodes, std::size_t dimensions) {
  if (nodes < 2) return std::nullopt;
  if (dimensions == 1) return std::vector{nodes};
  for (std::size_t longest = 2; longest <= nodes / 2; ++longest) {
    auto sides = nodes % longest == 0 ? even_sides(nodes / longest, dimensions - 1) : std::nullopt;
    if (sides && sides->front() <= longest) {
      sides->insert(sides->begin(), longest);
      return sides;
    }
  }
  return std::nullopt;
}

Lattice torus(const std::vector<std::size_t>& sides) {
  return sides.size() == 2 ? wrapped_grid<2>(sides) : wrapped_grid<3>(sides);
}

Lattice hypercube(std::size_t dimensions) {
  Lattice lattice(std::size_t{1} << dimensions);
  for (const Node node : boost::make_iterator_range(vertices(lattice))) {
    for (std::size_t bit = 0; bit < dimensions; ++bit) {
      lattice[node].position.push_back(node >> bit & 1U);
      add_edge(node, node ^ std::size_t{1} << bit, lattice);
    }
  }
  return lattice;
}

std::vector<std::uint32_t> block_partition(const Lattice& lattice, std::uint32_t blocks) {
  std::vector<Node> nodes(vertices(lattice).first, vertices(lattice).second);
  std::vector<std::uint32_t> owners(nodes.size());
  const auto start_of = [&](std::uint32_t block) { return nodes.size() * block / blocks; };
  const auto bisect = [&](const auto& self, std::uint32_t first, std::uint32_t end) -> void {
    const std::span<Node> part =
        std::span(nodes).subspan(start_of(first), start_of(end) - start_of(first));
    if (end - first == 1 || part.empty()) {
      for (const Node node : part) owners[node] = first;
      return;
    }
    const std::size_t side = longest_side(lattice, part);
    std::vector<std::tuple<std::size_t, std::size_t, Node>> order;
    order.reserve(part.size());
    for (const Node node : part)
      order.emplace_back(lattice[node].position[side], order.size(), node);
    std::ranges::sort(order);
    std::ranges::transform(order, part.begin(),
                           [](const auto& entry) { return std::get<2>(entry); });
    self(self, first, (first + end) / 2);
    self(self, (first + end) / 2, end);
  };
  bisect(bisect, 0, blocks);
  return owners;
}

}  // namespace oldiron::topology
