#pragma once

#include <boost/graph/adjacency_list.hpp>
#include <vector>

namespace oldiron::delta {

// A grid without wrap-around, with a link each way between neighbours. A hypercube is the grid
// whose sides are all 2. Nodes are numbered along the first side first.
class Topology {
 public:
  struct Link {
    unsigned from;
    unsigned to;
  };

  explicit Topology(const std::vector<unsigned>& sides);

  unsigned nodes() const { return static_cast<unsigned>(num_vertices(graph_)); }
  const std::vector<Link>& links() const { return links_; }
  // Appends the links of the dimension-ordered route, which corrects the first side first.
  void route(unsigned from, unsigned to, std::vector<unsigned>& links) const;

 private:
  struct Site {
    std::vector<unsigned> position;
  };
  struct Port {
    unsigned link;
    unsigned side;
    bool upward;
  };

  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, Site, Port> graph_;
  std::vector<Link> links_;
};

}  // namespace oldiron::delta
