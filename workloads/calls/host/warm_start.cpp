#include "workloads/calls/host/warm_start.hpp"

#include <cmath>
#include <queue>

#include "include/guest/oldiron/random.hpp"
#include "workloads/calls/guest/call_simulator.hpp"

namespace oldiron::calls {
namespace {

// A link that sees less than this is taken to have no demand: its gaps would not fit in a Time.
constexpr double least_erlangs = 1e-8;

Time to_time(double units) { return std::llround(units * unit); }

// Poisson, truncated at the number of trunks.
int draw_busy_trunks(const Network::Link& link, pdes::Random& random) {
  if (link.erlangs < least_erlangs) return 0;
  const int mode = static_cast<int>(std::min<double>(link.trunks, link.erlangs));
  const int reach = 20 + static_cast<int>(10 * std::sqrt(link.erlangs));
  const int fewest = std::max(0, mode - reach);
  std::vector<double> sums;
  for (int busy = fewest; busy <= std::min(link.trunks, mode + reach); ++busy) {
    const double weight = std::exp((busy - mode) * std::log(link.erlangs) - std::lgamma(busy + 1) +
                                   std::lgamma(mode + 1));
    sums.push_back(weight + (sums.empty() ? 0 : sums.back()));
  }
  return fewest + static_cast<int>(std::ranges::lower_bound(sums, random.uniform() * sums.back()) -
                                   sums.begin());
}

Link make_link(const Network::Link& plan, std::uint32_t id, const Parameters& parameters,
               std::uint64_t seed) {
  pdes::Random random(seed, id + 1);
  Link link{{.key = random.next(),
             .trunks = plan.trunks,
             .threshold_step = static_cast<std::int32_t>(std::ceil(std::sqrt(plan.trunks) / 2)),
             .id = id,
             .from = plan.from,
             .to = plan.to}};
  link.upcoming.arrival = never;
  if (plan.erlangs >= least_erlangs) {
    link.mean_gap = to_time(1 / plan.erlangs);
    link.upcoming = next_call({}, link.key, link.mean_gap, parameters.least_duration);
  }
  // What remains of a call in progress lies within its constant part as often as that part is long.
  const Time constant = parameters.least_duration;
  for (int call = draw_busy_trunks(plan, random); call > 0; --call) {
    const Time within = to_time(random.uniform());
    link.take_trunk(within < constant ? within
                                      : constant + exponential(random.next(), unit - constant));
  }
  return link;
}

Parameters parameters_of(const Network& network, const Settings& settings) {
  const auto is = [&](const char* key, const char* value) {
    return settings.has(key) && settings.text(key) == value ? 1U : 0U;
  };
  const Time refresh = to_time(settings.number("calls.refresh"));
  return {.start = (to_time(settings.number("calls.warm_up")) + refresh - 1) / refresh * refresh,
          .refresh = refresh,
          .least_duration = to_time(settings.number("calls.least_duration")),
          .centres = static_cast<std::uint32_t>(network.centres.size()),
          .states = is("calls.routing", "alba") * settings.small_count("calls.states"),
          .work_clocks = settings.small_count("calls.work"),
          .quantum = static_cast<std::uint32_t>(
              std::lround(settings.number("calls.quantum") * (1U << 24U))),
          .eager_answers = is("appointments.answers", "eager"),
          .counted_announcements = is("appointments.announcements", "counted")};
}

// Just after the arrival of that many more calls.
Time end_after(const Shard& shard, std::uint64_t calls) {
  std::vector<LinkFacts> links(shard.links.begin(), shard.links.end());
  using Entry = std::pair<Time, std::size_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> arrivals;
  for (const LinkFacts& link : links) arrivals.emplace(link.upcoming.arrival, link.id);
  for (; calls > 1; --calls) {
    LinkFacts& link = links[arrivals.top().second];
    arrivals.pop();
    link.upcoming =
        next_call(link.upcoming, link.key, link.mean_gap, shard.parameters.least_duration);
    arrivals.emplace(link.upcoming.arrival, link.id);
  }
  return arrivals.top().first + 1;
}

}  // namespace

Shard warm_start(const Network& network, const BuildRequest& request) {
  Shard shard{.parameters = parameters_of(network, request.settings)};
  const std::size_t centres = network.centres.size();
  shard.link_between.assign(centres * centres, no_link);
  for (const Network::Link& plan : network.links) {
    const auto id = static_cast<LinkId>(shard.links.size());
    shard.link_between[plan.from * centres + plan.to] =
        shard.link_between[plan.to * centres + plan.from] = id;
    shard.places.push_back(id);
    shard.owners.push_back(0);
    shard.links.push_back(make_link(plan, id, shard.parameters, request.seed));
  }
  simulate_calls(shard, 0, shard.parameters.start, [](const auto&...) {});
  for (Link& link : shard.links) link.depart_before(shard.parameters.start);
  shard.parameters.end = end_after(shard, request.settings.count("calls.count"));
  return shard;
}

}  // namespace oldiron::calls
