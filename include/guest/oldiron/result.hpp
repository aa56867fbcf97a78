#pragma once

#include <cstdint>
#include <map>
#include <string>

#include <oldiron/history.hpp>

namespace oldiron::pdes {

struct Result {
  std::uint64_t events = 0;
  std::uint64_t digest = 0xcbf29ce484222325U;
  Sums counts;  // the engine's own, and the model's
  std::map<std::string, double> ratios;
  bool is_whole = true;  // false on a node that leaves the report to another

  template <class M, class Core>
  void add(const M& model, const Core& core) {
    add(core.digest());
    core.report(model, counts);
  }

  // In the order of the LPs.
  void add(const History& history) {
    events += history.events;
    for (const std::uint32_t word : {history.events, history.hash}) {
      digest = (digest ^ word) * 0x100000001b3U;
      digest ^= digest >> 32U;
    }
  }
};

}  // namespace oldiron::pdes
