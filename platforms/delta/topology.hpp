#pragma once

#include <cstddef>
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

  unsigned nodes() const { return nodes_; }
  const std::vector<Link>& links() const { return links_; }
  // Appends the links of the dimension-ordered route, which corrects the first side first.
  void route(unsigned from, unsigned to, std::vector<unsigned>& links) const;

 private:
  // A node's place along one side, and its links both ways.
  struct Axis {
    unsigned position = 0;
    unsigned down = 0;
    unsigned up = 0;
  };

  const Axis& axis(unsigned node, std::size_t side) const { return axes_[node * sides_ + side]; }

  unsigned nodes_;
  std::size_t sides_;
  std::vector<Axis> axes_;
  std::vector<Link> links_;
};

}  // namespace oldiron::delta
