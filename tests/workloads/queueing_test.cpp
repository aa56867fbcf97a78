#include <boost/graph/breadth_first_search.hpp>
#include <cmath>
#include <oldiron/random.hpp>
#include <queue>

#include "include/guest/oldiron/result.hpp"
#include "tests/support/guests.hpp"
#include "workloads/common/host/lattice.hpp"
#include "workloads/queueing/host/builder.hpp"

namespace oldiron {
namespace {

pdes::Setup network_for(unsigned procs, const test::Words& settings) {
  return queueing::build(
      {test::queueing_under("sequential", procs, settings).workload.settings, procs});
}

std::size_t channels_between_processors(const pdes::Setup& setup) {
  return static_cast<std::size_t>(
      std::ranges::count_if(setup.channels, [&](const pdes::Setup::Channel& channel) {
        return setup.owners[channel.source] != setup.owners[channel.target];
      }));
}

TEST(Queueing, TheThreeNetworksHaveThePapersChannelsAndBlocks) {
  // Blocks of 4 x 4, of 2 x 2 x 4, and 4-subcubes.
  for (const auto& [shape, channels, cut] : {std::tuple{"toroid", 1024, 16 * 16},
                                             {"cuboid", 1536, 16 * 32},
                                             {"hypercube", 2048, 256 * 4}}) {
    const pdes::Setup setup = network_for(16, {std::string("queueing.topology=") + shape});
    EXPECT_EQ(setup.channels.size(), channels);
    EXPECT_EQ(channels_between_processors(setup), cut);
  }
}

TEST(Queueing, TheNetworksHaveTheirDiameters) {
  const auto diameter = [](const topology::Lattice& lattice) {
    std::vector<int> hops(num_vertices(lattice));
    boost::breadth_first_search(lattice, 0,
                                boost::visitor(boost::make_bfs_visitor(
                                    boost::record_distances(hops.data(), boost::on_tree_edge()))));
    return std::ranges::max(hops);
  };
  EXPECT_EQ(diameter(topology::torus({16, 16})), 8 + 8);
  EXPECT_EQ(diameter(topology::torus({8, 8, 4})), 4 + 4 + 2);
  EXPECT_EQ(diameter(topology::hypercube(8)), 8);
  EXPECT_EQ(topology::even_sides(1024, 3), (std::vector<std::size_t>{16, 8, 8}));
}

TEST(Queueing, BlocksAreEvenForAnyNumberOfProcessors) {
  for (unsigned procs = 1; procs <= 30; ++procs) {
    const pdes::Setup setup = network_for(procs, {"queueing.topology=cuboid"});
    for (unsigned owner = 0; owner < procs; ++owner) {
      EXPECT_NEAR(static_cast<double>(std::ranges::count(setup.owners, owner)), 256.0 / procs,
                  0.99);
    }
  }
}

TEST(Queueing, JobsAreSpreadEvenly) {
  const pdes::Setup setup = network_for(1, {"queueing.mpr=0.75"});
  EXPECT_THAT(std::span(setup.data).first(5), testing::ElementsAre(0, 1, 1, 1, 0));
  EXPECT_EQ(std::ranges::count(setup.data, 1), 768);
}

TEST(Queueing, AnImpossibleNetworkIsRefused) {
  using testing::HasSubstr;
  EXPECT_THAT(test::error_of([] { network_for(1, {"queueing.lps=17"}); }), HasSubstr("2 sides"));
  EXPECT_THAT(
      test::error_of([] { network_for(1, {"queueing.lps=24", "queueing.topology=hypercube"}); }),
      HasSubstr("power of two"));
  EXPECT_THAT(test::error_of([] { network_for(1, {"queueing.lps=4", "queueing.mpr=0.01"}); }),
              HasSubstr("no job"));
}

struct AnyOrder {
  struct State {};
  struct Message {};
  static constexpr bool interchangeable_ties = true;
  explicit AnyOrder(const pdes::Setup& /*setup*/) {}
  static pdes::Time lookahead(pdes::LpId /*lp*/) { return 0; }
};

// The paper's model once more, natively, with a standard heap and the host's logarithm.
pdes::Result simulate_natively(const pdes::Setup& setup, bool exponential, int lookahead) {
  const std::size_t degree = setup.channels.size() / setup.lps();
  using Job = std::pair<pdes::Time, pdes::LpId>;
  std::priority_queue<Job, std::vector<Job>, std::greater<>> jobs;
  for (std::size_t i = 0; i < setup.channels.size(); ++i) {
    for (unsigned job = 0; job < setup.data[i]; ++job) jobs.emplace(0, setup.channels[i].target);
  }
  std::vector<pdes::Random> streams;
  streams.reserve(setup.lps());
  for (pdes::LpId lp = 0; lp < setup.lps(); ++lp) streams.emplace_back(setup.seed, lp);
  std::vector<pdes::Time> free_at(setup.lps());
  std::vector<pdes::History> histories(setup.lps());
  while (jobs.top().first < setup.stop) {
    const auto [arrival, lp] = jobs.top();
    jobs.pop();
    histories[lp].add<AnyOrder>(arrival, 0, {});
    const double drawn = streams[lp].uniform();
    const double service =
        lookahead + (10 - lookahead) * (exponential ? -std::log(drawn) : 2 * drawn);
    free_at[lp] = std::max(free_at[lp], arrival) + static_cast<pdes::Time>(std::ceil(service));
    jobs.emplace(
        free_at[lp],
        setup.channels[lp * degree + streams[lp].below(static_cast<std::uint32_t>(degree))].target);
  }
  pdes::Result result;
  for (const pdes::History& history : histories) result.add(history);
  return result;
}

TEST(Queueing, TheSequentialGuestMatchesANativeSimulator) {
  for (const auto& [distribution, lookahead] : {std::pair{"exponential", 0}, {"uniform", 3}}) {
    const test::Words settings{std::string("queueing.dist=") + distribution,
                               "queueing.lookahead=" + std::to_string(lookahead)};
    const pdes::Result expected =
        simulate_natively(network_for(1, settings), lookahead == 0, lookahead);
    const Record record = simulate(test::queueing_under("sequential", 1, settings));
    EXPECT_EQ(test::result_of(record, "events"), Value(static_cast<std::int64_t>(expected.events)));
    EXPECT_EQ(std::stoull(std::get<std::string>(test::result_of(record, "digest")), nullptr, 16),
              expected.digest);
    // A closed network of N equal exponential servers and J jobs is busy J / (J + N - 1) of the
    // time.
    const double rounded_up_mean = 1 / (1 - std::exp(-0.1));
    const double closed_form = 256 * 5000 / rounded_up_mean * 1024 / (1024 + 255);
    if (lookahead == 0) {
      EXPECT_NEAR(static_cast<double>(expected.events) / closed_form, 1, 0.05);
    }
  }
}

TEST(Queueing, GrainAddsItsClocksToEachEvent) {
  const Record plain = simulate(test::queueing_under("sequential", 1, {"queueing.stop=200"}));
  const Record coarse =
      simulate(test::queueing_under("sequential", 1, {"queueing.stop=200", "queueing.grain=4000"}));
  const auto events = static_cast<double>(std::get<std::int64_t>(test::result_of(plain, "events")));
  EXPECT_NEAR((coarse.seconds - plain.seconds) / events * 16e6, 4000, 40);
}

}  // namespace
}  // namespace oldiron
