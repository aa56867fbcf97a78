#pragma once

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <oldiron/model.hpp>

namespace oldiron::window {

using pdes::Time;

// For each LP, the least simulated time in which an event there can lead to a message that reaches
// `processor` from another. `never` if it cannot.
inline std::vector<Time> distances_to(unsigned processor, const pdes::Setup& setup,
                                      const std::vector<Time>& lookaheads) {
  // Against the channels, from one more vertex that stands for all that enter the processor.
  const std::size_t entrance = setup.lps();
  std::vector<std::pair<std::size_t, std::size_t>> edges;
  std::vector<Time> weights;
  for (const auto [source, target] : setup.channels) {
    const bool enters = setup.owners[target] == processor && setup.owners[source] != processor;
    edges.emplace_back(enters ? entrance : target, source);
    weights.push_back(lookaheads[source]);
  }
  const boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Time> graph(
      boost::edges_are_unsorted_multi_pass, edges.begin(), edges.end(), weights.begin(),
      entrance + 1);
  std::vector<Time> distances(entrance + 1);
  boost::dijkstra_shortest_paths_no_color_map(graph, entrance,
                                              boost::weight_map(get(boost::edge_bundle, graph))
                                                  .distance_map(distances.data())
                                                  .distance_inf(pdes::never));
  distances.pop_back();
  return distances;
}

}  // namespace oldiron::window
