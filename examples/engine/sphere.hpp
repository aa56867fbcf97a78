#pragma once

#include <functional>
#include <map>
#include <oldiron/engine.hpp>
#include <queue>

namespace oldiron::engine {

using pdes::LpId;
using pdes::Time;

// A node j, and d(j, i): the least delay with which an event at j can affect node i.
struct Neighbour {
  LpId j;
  Time d;
};

// Finds the incoming reachability spheres, by Dijkstra's algorithm against the channels. A
// channel's delay is its sender's lookahead.
class Spheres {
 public:
  Spheres(const pdes::Model auto& model, const pdes::Setup& setup) : senders_(setup.lps()) {
    for (const auto [from, to] : setup.channels) {
      if (from != to) senders_[to].push_back({from, pdes::checked_lookahead(model, from)});
    }
  }

  // Every j with d(j, i) <= radius. That includes i itself if a cycle through others is so short.
  pdes::LocalVector<Neighbour> around(LpId i, Time radius) const {
    using Path = std::pair<Time, LpId>;
    std::priority_queue<Path, std::vector<Path>, std::greater<>> shortest;
    const auto extend = [&](LpId to, Time so_far) {
      for (const auto [j, delay] : senders_[to]) {
        if (so_far + delay <= radius) shortest.emplace(so_far + delay, j);
      }
    };
    std::map<LpId, Time> found;
    for (extend(i, 0); !shortest.empty();) {
      const auto [d, j] = shortest.top();
      shortest.pop();
      if (found.emplace(j, d).second) extend(j, d);
    }
    pdes::LocalVector<Neighbour> sphere;
    sphere.reserve(found.size());
    for (const auto [j, d] : found) sphere.push_back({j, d});
    return sphere;
  }

 private:
  std::vector<std::vector<Neighbour>> senders_;
};

}  // namespace oldiron::engine
