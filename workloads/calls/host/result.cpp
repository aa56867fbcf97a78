#include "workloads/calls/host/result.hpp"

#include <fmt/format.h>

#include <cstring>

#include "workloads/calls/guest/tally.hpp"

namespace oldiron::calls {
namespace {

constexpr std::array fields{&LinkCounts::direct, &LinkCounts::rerouted, &LinkCounts::blocked,
                            &LinkCounts::via_carried, &LinkCounts::in_use};

double ratio(double part, double whole) { return whole > 0 ? part / whole : 0; }

Table link_table(const Network& network, const std::vector<LinkCounts>& links) {
  Table table{{"from", "to", "erlangs", "trunks", "calls", "blocking", "direct", "rerouted",
               "blocked", "via_carried", "in_use"},
              {}};
  for (std::size_t id = 0; id < links.size(); ++id) {
    const Network::Link& link = network.links[id];
    const LinkCounts& counts = links[id];
    const std::int64_t calls = std::int64_t{counts.direct} + counts.rerouted + counts.blocked;
    std::vector<Value> row{network.centres[link.from],
                           network.centres[link.to],
                           link.erlangs,
                           std::int64_t{link.trunks},
                           calls,
                           ratio(counts.blocked, static_cast<double>(calls))};
    for (const auto field : fields) row.emplace_back(std::int64_t{counts.*field});
    table.rows.push_back(std::move(row));
  }
  return table;
}

std::string digest_of(const std::vector<LinkCounts>& links) {
  std::uint64_t digest = 0xcbf29ce484222325U;
  for (const LinkCounts& counts : links) {
    for (const auto field : fields) {
      digest = (digest ^ counts.*field) * 0x100000001b3U;
      digest ^= digest >> 32U;
    }
  }
  return fmt::format("{:016x}", digest);
}

}  // namespace

void read_result(const Network& network, std::uint64_t in_progress, const std::string& output,
                 double seconds, Record::Simulation& simulation) {
  std::vector<LinkCounts> links(network.links.size());
  std::map<std::string, std::int64_t> counts;
  std::array<std::int64_t, fields.size()> totals{};
  for (std::size_t at = 0; at + sizeof(TallyEntry) <= output.size(); at += sizeof(TallyEntry)) {
    TallyEntry entry;
    std::memcpy(&entry, &output[at], sizeof entry);
    if (entry.link == no_link) counts[entry.name.data()] += static_cast<std::int64_t>(entry.count);
    for (std::size_t i = 0; i < fields.size() && entry.link != no_link; ++i) {
      links.at(entry.link).*fields[i] += entry.link_counts.*fields[i];
      totals[i] += entry.link_counts.*fields[i];
    }
  }
  const auto [direct, rerouted, blocked, via_carried, in_use] = totals;
  const std::int64_t calls = direct + rerouted + blocked;
  const auto per_call = [&](std::int64_t count) {
    return ratio(static_cast<double>(count), static_cast<double>(calls));
  };
  const std::int64_t departures =
      static_cast<std::int64_t>(in_progress) + direct + via_carried - in_use;
  simulation.result = {{"events", calls + departures},
                       {"digest", digest_of(links)},
                       {"calls", calls},
                       {"blocked_percent", 100 * per_call(blocked)},
                       {"rerouted_percent", 100 * per_call(rerouted)},
                       {"calls_per_minute", ratio(60 * static_cast<double>(calls), seconds)},
                       {"messages_per_call", per_call(counts["messages"])},
                       {"extra_events_percent",
                        100 * ratio(static_cast<double>(counts["scans"] - counts["final_events"]),
                                    static_cast<double>(counts["final_events"]))},
                       {"windows", counts["windows"]}};
  simulation.tables["links"] = link_table(network, links);
  for (const auto& [name, count] : counts) {
    if (name.find('(') == std::string::npos) continue;
    simulation.tables["rules"].columns = {"rule", "count"};
    simulation.tables["rules"].rows.push_back({name, count});
  }
}

}  // namespace oldiron::calls
