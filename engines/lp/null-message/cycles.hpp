#pragma once

#include <oldiron/model.hpp>
#include <string>
#include <vector>

namespace oldiron::null_message {

using pdes::LpId;

// LPs without lookahead, each with a channel to the next and the last to the first. Empty if there
// are none. A channel from an LP to itself needs no null messages.
inline std::vector<LpId> find_cycle(const pdes::Setup& setup,
                                    const std::vector<bool>& lacks_lookahead) {
  std::vector<std::vector<LpId>> children(setup.lps());
  for (const auto [source, target] : setup.channels) {
    if (source != target && lacks_lookahead[source] && lacks_lookahead[target])
      children[source].push_back(target);
  }
  std::vector<bool> is_on_path(setup.lps());
  std::vector<LpId> path;
  for (LpId first = 0; first < setup.lps(); ++first) {
    for (path = {first}; !path.empty();) {
      std::vector<LpId>& unexplored = children[path.back()];
      is_on_path[path.back()] = !unexplored.empty();
      if (unexplored.empty()) {
        path.pop_back();
        continue;
      }
      const auto back =
          std::ranges::find_if(unexplored, [&](LpId child) { return is_on_path[child]; });
      if (back != unexplored.end()) {
        // Of the cycles that close here, the shortest is the easiest to read.
        const auto from =
            std::find_first_of(path.rbegin(), path.rend(), unexplored.begin(), unexplored.end());
        return {from.base() - 1, path.end()};
      }
      path.push_back(unexplored.back());
      unexplored.pop_back();
    }
  }
  return {};
}

// Round such a cycle, null messages would never advance.
template <pdes::Model M>
void refuse_cycles_without_lookahead(const M& model, const pdes::Setup& setup) {
  std::vector<bool> lacks_lookahead(setup.lps());
  std::vector<LpId> cycle;
  for (LpId id = 0; id < setup.lps(); ++id) {
    lacks_lookahead[id] = model.lookahead(id) == 0;
    if (lacks_lookahead[id] && cycle.size() < 2) cycle.push_back(id);
  }
  if (cycle.size() < 2) return;
  if (!pdes::AnyToAny<M>) cycle = find_cycle(setup, lacks_lookahead);
  if (cycle.empty()) return;
  std::string cause = "is on a cycle with no lookahead, which null messages cannot get round: ";
  for (const LpId id : cycle) cause += std::to_string(id) + " -> ";
  pdes::reject_model(cycle.front(), (cause + std::to_string(cycle.front())).c_str());
}

}  // namespace oldiron::null_message
