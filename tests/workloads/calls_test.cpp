#include <cmath>
#include <map>
#include <numeric>

#include "base/csv.hpp"
#include "tests/support/guests.hpp"
#include "workloads/calls/guest/call_simulator.hpp"
#include "workloads/calls/host/builder.hpp"
#include "workloads/calls/host/warm_start.hpp"

namespace oldiron::calls {
namespace {

using testing::HasSubstr;

BuildRequest request_with(const test::Words& settings) {
  return {test::simulation_of("delta", "calls", "sequential", 1, settings).workload.settings};
}

Network network_from(const std::string& text) {
  const ScratchFolder folder;
  write_file(folder / "net", text);
  return read_network(folder / "net", 1000);
}

double erlang_b(double erlangs, int trunks) {
  double blocking = 1;
  for (int n = 1; n <= trunks; ++n) blocking = erlangs * blocking / (n + erlangs * blocking);
  return blocking;
}

TEST(Calls, TheIntegerExponentialIsTheLogarithm) {
  for (std::uint32_t i = 1; i < 5000; ++i) {
    const std::uint32_t word = scramble(i) >> i % 20 | 1U;
    EXPECT_NEAR(static_cast<double>(exponential(word, 1000 * unit)) / (1000 * unit),
                -std::log(word / 4294967296.0), 1e-5);
  }
}

TEST(Calls, WithoutAlternateRoutingBlockingIsErlangB) {
  const ScratchFolder folder;
  write_file(folder / "net.csv",
             "from,to,erlangs,trunks\na,b,10,10\nb,c,30,25\na,c,2,1\nc,d,20,26\n");
  const CommandResult result = test::command(
      {"simulate", "calls", "--engine", "optimistic-window", "--procs", "2", "--table", "links.csv",
       "--set", "calls.network=net.csv", "--set", "calls.routing=direct", "--set",
       "calls.count=300000", "--set", "calls.least_duration=0.5"},
      folder.path());
  ASSERT_EQ(result.status, 0) << result.output;
  const CsvTable links(read_text(folder / "links.csv"), "links");
  ASSERT_EQ(links.rows().size(), 4);
  double calls = 0;
  for (const CsvTable::Row& link : links.rows()) {
    EXPECT_NEAR(link.number("blocking"),
                erlang_b(link.number("erlangs"), static_cast<int>(link.number("trunks"))), 0.012);
    EXPECT_EQ(link.number("rerouted"), 0);
    calls += link.number("calls");
  }
  EXPECT_EQ(calls, 300000);
}

// The rules once more, with every event in one ordered set and nothing cached.
std::vector<std::array<std::uint32_t, 3>> simulate_plainly(Shard shard) {
  const Parameters& rules = shard.parameters;
  enum Kind : std::uint8_t { refresh, departure, arrival };
  std::multimap<std::tuple<Time, Kind, std::uint32_t>, Call> events;
  std::vector<int> busy;
  for (Link& link : shard.links) {
    busy.push_back(link.in_use());
    for (const Time time : link.completions) events.insert({{time, departure, link.id}, {}});
    while (link.upcoming.arrival < rules.end) {
      const Call call = link.draw(rules);
      events.insert({{call.arrival, arrival, link.id}, call});
    }
  }
  for (Time time = rules.start; time < rules.end; time += rules.refresh) {
    events.insert({{time, refresh, 0}, {}});
  }
  const auto state_of = [&](const Link& link) {
    const int step = static_cast<int>(std::ceil(std::sqrt(link.trunks) / 2));
    int state = 0;
    for (int j = 0; j < 4; ++j) {
      state += busy[link.id] >= std::max(0, link.trunks - (4 - j) * step) ? 1 : 0;
    }
    return state;
  };
  std::vector<int> table(busy.size());
  std::vector<std::array<std::uint32_t, 3>> counts(busy.size());
  for (const auto& [key, call] : events) {
    const auto [time, kind, id] = key;
    if (kind == refresh) std::ranges::transform(shard.links, table.begin(), state_of);
    if (kind == departure) --busy[id];
    if (kind != arrival) continue;
    const Link& link = shard.links[id];
    std::map<int, std::vector<std::vector<std::uint32_t>>> routes_by_state;
    for (std::uint32_t centre = 0; centre < rules.centres; ++centre) {
      const LinkId out = shard.link_between[link.from * rules.centres + centre];
      const LinkId back = shard.link_between[centre * rules.centres + link.to];
      if (out != no_link && back != no_link) {
        routes_by_state[std::max(table[out], table[back])].push_back({out, back});
      }
    }
    std::vector<std::uint32_t> route{id};
    if (busy[id] >= link.trunks) {
      const auto& [state, routes] = *routes_by_state.begin();
      route = routes[static_cast<std::size_t>(call.via_draw / 4294967296.0 *
                                              static_cast<double>(routes.size()))];
      if (state == 4 || state_of(shard.links[route[0]]) == 4 ||
          state_of(shard.links[route[1]]) == 4)
        route.clear();
    }
    ++counts[id][route.size()];
    for (const std::uint32_t used : route) {
      ++busy[used];
      events.insert({{call.completion, departure, used}, {}});
    }
  }
  return counts;
}

TEST(Calls, TheSequentialSimulatorMatchesAPlainOne) {
  const BuildRequest request =
      request_with({"calls.centres=14", "calls.erlangs=3000", "calls.count=30000",
                    "calls.refresh=0.5", "calls.warm_up=0"});
  Shard shard = warm_start(make_network(request.settings, 1), request);
  const auto expected = simulate_plainly(shard);
  simulate_calls(shard, shard.parameters.start, shard.parameters.end, [](const auto&...) {});
  std::uint32_t rerouted = 0;
  for (const Link& link : shard.links) {
    EXPECT_THAT(expected[link.id], testing::ElementsAre(link.counts.blocked, link.counts.direct,
                                                        link.counts.rerouted));
    rerouted += link.counts.rerouted;
  }
  EXPECT_GT(rerouted, 300);
}

TEST(Calls, TheSyntheticNetworkHasThePapersScaleAndStartsLoaded) {
  const BuildRequest request = request_with({"calls.warm_up=0"});
  const Network network = make_network(request.settings, 1);
  EXPECT_NEAR(static_cast<double>(network.links.size()), 6558, 40);
  const auto [thinnest, fattest] =
      std::ranges::minmax(network.links, {}, &Network::Link::planned_trunks);
  EXPECT_LE(thinnest.planned_trunks, 3);
  EXPECT_EQ(fattest.planned_trunks, 2498);
  EXPECT_EQ(std::ranges::count(network.links, 0, &Network::Link::trunks), 6);
  double carried = 0;
  double in_use = 0;
  for (const Link& link : warm_start(network, request).links) {
    const double erlangs = network.links[link.id].erlangs;
    carried += erlangs * (1 - erlang_b(erlangs, link.trunks));
    in_use += link.in_use();
  }
  EXPECT_NEAR(in_use / carried, 1, 0.01);
}

TEST(Calls, LongestLinksAreMappedFirstByTheirPlannedSize) {
  const Network network{{},
                        {{.planned_trunks = 3},
                         {.trunks = 0, .planned_trunks = 7},
                         {.planned_trunks = 2},
                         {.planned_trunks = 5},
                         {.planned_trunks = 4}}};
  EXPECT_THAT(map_links(network, 2), testing::ElementsAre(0, 0, 1, 1, 1));
}

TEST(NetworkFiles, SndlibDemandsAddUpOnAFullMesh) {
  const Network network = network_from(
      "?SNDlib native format\nNODES (\n A ( 1 2 )\n B\n C ( 0 0 ) # last\n)\nLINKS (\n L ( A B ) 0 "
      "0 0 0 ( 1 2 )\n)\n"
      "DEMANDS (\n D1 ( A C ) 1 10.0 UNLIMITED\n D2 (C A) 1 20 UNLIMITED\n D3 ( B C ) 1 10 4\n)\n"
      "ADMISSIBLE_PATHS (\n D1 (\n P ( L )\n )\n)\n");
  EXPECT_THAT(network.centres, testing::ElementsAre("A", "B", "C"));
  ASSERT_EQ(network.links.size(), 2);
  EXPECT_EQ(network.links[0].erlangs, 750);
  EXPECT_EQ(network.links[0].trunks, 805);
}

TEST(NetworkFiles, CsvMayComeFromASpreadsheet) {
  const Network network = network_from(
      "\xef\xbb\xbfMy network, busy "
      "hour\r\n\r\nTo;From;Erlangs;Trunks\r\nŁódź;\"a;b\";2,5;7\r\nc;Łódź;100;\r\n");
  EXPECT_THAT(network.centres, testing::ElementsAre("a;b", "Łódź", "c"));
  EXPECT_EQ(network.links.at(0).erlangs, 2.5);
  EXPECT_EQ(network.links.at(0).trunks, 7);
  EXPECT_EQ(network.links.at(1).trunks, 120);
}

TEST(NetworkFiles, ErrorsNameTheLine) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"from,to,erlangs\na,b,1\nB,A,2", "net:3: the link between 'B' and 'A' is given twice"},
      {"from,to,erlangs\na,a,1", "net:2: 'a' is joined to itself"},
      {"from,to,erlangs\na,b,-1", "net:2: a load cannot be negative"},
      {"from,to,erlangs,trunks\na,b,1,1.5", "net:2: trunks must be a whole number"},
      {"from,to,erlangs\na,b,0", "no demand"},
      {"a,b,1", "no header row with the column 'erlangs'"},
      {"<?xml version", "XML"},
      {"NODES (\n Warsaw\n Lodz\n)\nDEMANDS (\n D ( Lodz Warsow ) 1 5 1\n)",
       "net:6: the node 'Warsow' is not in NODES (did you mean 'Warsaw'?)"},
      {"NODES (\n A\n B\n)\nDEMANDS (\n D ( A B ) 1\n)", "net:6: expected a demand"},
      {"NODES (\n A\n", "net:1: the section is never closed"}};
  for (const auto& entry : cases) {
    EXPECT_THAT(test::error_of([&] { network_from(entry.first); }), HasSubstr(entry.second));
  }
}

}  // namespace
}  // namespace oldiron::calls
