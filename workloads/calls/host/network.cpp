#include "workloads/calls/host/network.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "include/guest/oldiron/random.hpp"

namespace oldiron::calls {
namespace {

// A nearly full mesh whose demands span three orders of magnitude, after a failure at one centre.
// It stands in for the paper's proprietary network, and was shaped with the paper in view.
Network synthetic_network(unsigned centres, double total_erlangs, std::uint64_t seed) {
  constexpr double missing_share = 0.03;
  constexpr double fattest_share = 0.012;
  constexpr double surge = 1.8;
  pdes::Random random(seed, 0);
  Network network;
  double sum = 0;
  for (unsigned from = 0; from < centres; ++from) {
    network.centres.push_back(std::to_string(from));
    for (unsigned to = from + 1; to < centres; ++to) {
      if (from >= centres / 4 && random.uniform() < missing_share) continue;
      const double demand =
          std::pow((from + 1.0) * (to + 1.0), -0.8) * std::pow(4, 2 * random.uniform() - 1);
      network.links.push_back({from, to, demand});
      sum += demand;
    }
  }
  const double fattest =
      total_erlangs * std::max(fattest_share, 4.0 / static_cast<double>(network.links.size()));
  const unsigned failed = std::min(12U, centres / 2);
  const unsigned severed = failed / 2;
  const auto surges = [&](unsigned centre) { return centre - failed < std::max(1U, failed / 3); };
  for (Network::Link& link : network.links) {
    link.erlangs = std::min(link.erlangs * total_erlangs / sum, fattest);
    link.planned_trunks = trunks_for(link.erlangs);
    link.trunks = link.to == failed && link.from < severed ? 0 : link.planned_trunks;
    if (surges(link.from) || surges(link.to)) link.erlangs *= surge;
  }
  return network;
}

}  // namespace

int trunks_for(double erlangs) {
  return static_cast<int>(std::ceil(erlangs + 2 * std::sqrt(erlangs)));
}

Network make_network(const Settings& settings, std::uint64_t seed) {
  const std::string& source = settings.text("calls.network");
  const double erlangs = settings.number("calls.erlangs");
  Network network = lower_case(source) == "synthetic"
                        ? synthetic_network(settings.small_count("calls.centres"), erlangs, seed)
                        : read_network(source, erlangs);
  for (Network::Link& link : network.links) link.erlangs *= settings.number("calls.overload");
  return network;
}

}  // namespace oldiron::calls
