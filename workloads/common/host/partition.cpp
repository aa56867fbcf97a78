#include "workloads/common/host/partition.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/depth_first_search.hpp>
#include <numeric>
#include <random>

namespace oldiron::topology {
namespace {

using Flow = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS>;
using Strings = std::vector<std::vector<pdes::LpId>>;

// A depth-first search goes down one string, and begins another whenever it has to back up.
class StringFinder : public boost::default_dfs_visitor {
 public:
  explicit StringFinder(Strings& strings) : strings_(&strings) {}
  void discover_vertex(Flow::vertex_descriptor lp, const Flow& /*flow*/) const {
    strings_->back().push_back(static_cast<pdes::LpId>(lp));
  }
  void finish_vertex(Flow::vertex_descriptor /*lp*/, const Flow& /*flow*/) const {
    if (!strings_->back().empty()) strings_->emplace_back();
  }

 private:
  Strings* strings_;
};

void partition_by_strings(pdes::Setup& setup) {
  Flow flow(setup.lps());
  for (const auto [source, target] : setup.channels) add_edge(source, target, flow);
  Strings strings(1);
  boost::depth_first_search(flow, boost::visitor(StringFinder(strings)));
  std::ranges::sort(strings, [](const auto& a, const auto& b) {
    return a.size() != b.size() ? a.size() > b.size() : a < b;
  });
  const std::size_t share = (setup.lps() + setup.processors - 1) / setup.processors;
  std::vector<std::size_t> loads(setup.processors);
  for (const std::vector<pdes::LpId>& string : strings) {
    auto load = std::ranges::min_element(loads);
    for (const pdes::LpId lp : string) {
      if (*load == share) load = std::ranges::min_element(loads);
      ++*load;
      setup.owners[lp] = static_cast<std::uint32_t>(load - loads.begin());
    }
  }
}

}  // namespace

void partition(pdes::Setup& setup, std::size_t lps, const std::string& method) {
  setup.owners.resize(lps);
  if (method == "strings") return partition_by_strings(setup);
  for (std::size_t lp = 0; lp < lps; ++lp)
    setup.owners[lp] = static_cast<std::uint32_t>(lp * setup.processors / lps);
  if (method != "random") return;
  // std::shuffle differs from one library to another.
  std::mt19937_64 random(setup.seed);
  for (std::size_t lp = lps; lp > 1; --lp)
    std::swap(setup.owners[lp - 1], setup.owners[random() % lp]);
}

}  // namespace oldiron::topology
