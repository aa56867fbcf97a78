#include "workloads/calls/host/builder.hpp"

#include <fmt/format.h>

#include <numeric>
#include <queue>

#include "include/oldiron/error.hpp"
#include "workloads/calls/host/result.hpp"
#include "workloads/calls/host/warm_start.hpp"

namespace oldiron::calls {
namespace {

template <class T>
void put_list(std::string& bytes, const std::vector<T>& values) {
  const auto count = static_cast<std::uint32_t>(values.size());
  bytes.append(reinterpret_cast<const char*>(&count), sizeof count);
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
}

// As calls::guest_main reads them.
std::vector<std::string> encode_shards(const Shard& whole, const std::vector<std::uint16_t>& owners,
                                       unsigned nodes) {
  std::vector<std::vector<LinkFacts>> facts(nodes);
  std::vector<LinkId> places;
  for (const Link& link : whole.links) {
    places.push_back(static_cast<LinkId>(facts[owners[link.id]].size()));
    facts[owners[link.id]].push_back(static_cast<const LinkFacts&>(link));
  }
  std::string common(reinterpret_cast<const char*>(&whole.parameters), sizeof whole.parameters);
  put_list(common, whole.link_between);
  put_list(common, owners);
  put_list(common, places);
  std::vector<std::string> shards(nodes, common);
  for (unsigned node = 0; node < nodes; ++node) {
    put_list(shards[node], facts[node]);
    for (const LinkFacts& link : facts[node])
      put_list(shards[node], whole.links[link.id].completions);
  }
  return shards;
}

// The host simulates the warm-up, and holds each call in progress, before a guest starts.
void check_load(double erlangs, const Settings& settings) {
  constexpr double most_erlangs = 2e7;
  constexpr double most_warm_up_calls = 1e9;
  if (erlangs > most_erlangs) {
    throw InputError(
        fmt::format("calls.erlangs, or the network's own, times calls.overload is {:.0f} erlangs, "
                    "past the limit of {:.0f}",
                    erlangs, most_erlangs));
  }
  if (const double calls = erlangs * settings.number("calls.warm_up"); calls > most_warm_up_calls) {
    throw InputError(
        fmt::format("calls.warm_up={} at {:.0f} erlangs is {:.0f} calls, past the limit of {:.0f}",
                    settings.text("calls.warm_up"), erlangs, calls, most_warm_up_calls));
  }
}

Network checked_network(const BuildRequest& request) {
  Network network = make_network(request.settings, request.seed);
  const double erlangs =
      std::accumulate(network.links.begin(), network.links.end(), 0.0,
                      [](double sum, const Network::Link& link) { return sum + link.erlangs; });
  if (erlangs < 0.001 || request.settings.number("calls.count") / erlangs > 1e9) {
    throw InputError(
        fmt::format("the network's {:.3g} erlangs are too little load for calls.count={}", erlangs,
                    request.settings.count("calls.count")));
  }
  check_load(erlangs, request.settings);
  return network;
}

void check(const BuildRequest& request) { checked_network(request); }

GuestWork prepare(const BuildRequest& request) {
  const Network network = checked_network(request);
  const Shard whole = warm_start(network, request);
  std::uint64_t in_progress = 0;
  for (const Link& link : whole.links) in_progress += link.completions.size();
  return {encode_shards(whole, map_links(network, request.procs), request.procs),
          [network, in_progress](const std::string& output, double seconds,
                                 Record::Simulation& simulation) {
            read_result(network, in_progress, output, seconds, simulation);
          }};
}

}  // namespace

std::vector<std::uint16_t> map_links(const Network& network, unsigned nodes) {
  std::vector<std::pair<int, std::size_t>> longest_first;
  longest_first.reserve(network.links.size());
  for (const Network::Link& link : network.links)
    longest_first.emplace_back(-link.planned_trunks, longest_first.size());
  std::ranges::sort(longest_first);
  using Load = std::pair<std::int64_t, std::uint16_t>;
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  for (unsigned node = 0; node < nodes; ++node) loads.emplace(0, node);
  std::vector<std::uint16_t> owners(network.links.size());
  for (const auto& [negated_weight, link] : longest_first) {
    const auto [load, node] = loads.top();
    loads.pop();
    owners[link] = node;
    loads.emplace(load - negated_weight, node);
  }
  return owners;
}

const Workload workload{
    .name = "calls", .check = check, .prepare = prepare, .files = [](const Settings& settings) {
      return file_unless(settings, "calls.network", "synthetic");
    }};

}  // namespace oldiron::calls
