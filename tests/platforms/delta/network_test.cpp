#include "platforms/delta/network.hpp"

#include <tlm_utils/passthrough_target_socket.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <map>

#include "platforms/delta/topology.hpp"
#include "tests/support/systemc_test.hpp"

namespace oldiron::delta {
namespace {

constexpr Network::Config mesh{.bytes_per_second = 25e6,
                               .hop_latency = 100 * nanosecond,
                               .buffer_bytes = 16,
                               .header_bytes = 8};
constexpr Network::Config circuits{
    .bytes_per_second = 2e6, .hop_latency = 11 * microsecond, .buffer_bytes = 0, .header_bytes = 8};
constexpr Picoseconds mesh_byte = 40 * nanosecond;

// A network between nodes that only note what arrives.
class Bench : public sc_core::sc_module {
 public:
  struct Parcel : PacketHeader {
    unsigned source = 0;
    Picoseconds sent = 0;
    Picoseconds arrived = 0;
    unsigned arrivals = 0;
  };

  Bench(const sc_core::sc_module_name& name, const std::vector<unsigned>& sides,
        Network::Config config)
      : sc_module(name), network("network", sides, config) {
    for (unsigned node = Topology(sides).nodes(); node > 0; --node) {
      out_.emplace_back().register_nb_transport_bw(this, &Bench::ignore);
      out_.back().bind(network.from_nodes);
      in_.emplace_back().register_nb_transport_fw(this, &Bench::arrive);
      network.to_nodes.bind(in_.back());
    }
  }

  Parcel& send(unsigned from, unsigned to, unsigned bytes, Picoseconds when = 0) {
    Parcel& parcel = parcels.emplace_back();
    parcel.source = from;
    parcel.sent = when;
    parcel.destination = to;
    parcel.data_bytes = bytes;
    return parcel;
  }

  // Returns the time of the last arrival.
  Picoseconds run() {
    const test::Script script([&] {
      for (Parcel& parcel : parcels) {
        tlm::tlm_phase phase = tlm::BEGIN_REQ;
        sc_core::sc_time delay = to_sc_time(parcel.sent);
        out_[parcel.source]->nb_transport_fw(parcel, phase, delay);
      }
    });
    Agenda::current().serve_until();
    return simulated_now();
  }

  Network network;
  std::deque<Parcel> parcels;
  std::optional<unsigned> full_node;  // takes one packet, and then never has room

 private:
  tlm::tlm_sync_enum ignore(PacketHeader& /*payload*/, tlm::tlm_phase& /*phase*/,
                            sc_core::sc_time& /*delay*/) {
    return tlm::TLM_COMPLETED;
  }
  tlm::tlm_sync_enum arrive(PacketHeader& payload, tlm::tlm_phase& /*phase*/,
                            sc_core::sc_time& /*delay*/) {
    auto& parcel = static_cast<Parcel&>(payload);
    parcel.arrived = simulated_now();
    ++parcel.arrivals;
    return full_node == payload.destination ? tlm::TLM_ACCEPTED : tlm::TLM_COMPLETED;
  }

  std::deque<tlm_utils::simple_initiator_socket<Bench, socket_bits, NetworkProtocol>> out_;
  std::deque<tlm_utils::passthrough_target_socket<Bench, socket_bits, NetworkProtocol>> in_;
};

class Wormhole : public test::SystemcTest {
 protected:
  static void expect_random_traffic_arrives_once_and_in_order(const std::vector<unsigned>& sides,
                                                              Network::Config config) {
    config.jitter = 30 * microsecond;
    Bench bench("bench", sides, config);
    std::mt19937 random(11);
    const unsigned nodes = Topology(sides).nodes();
    for (Picoseconds when = 0; bench.parcels.size() < 30000;
         when += random() % (200 * nanosecond)) {
      bench.send(random() % nodes, random() % 4 == 0 ? 5 : random() % nodes,
                 random() % 3 == 0 ? random() % 513 : random() % 9, when);
    }
    bench.run();
    std::map<std::pair<unsigned, std::uint64_t>, Picoseconds> latest;
    for (const Bench::Parcel& parcel : bench.parcels) {
      ASSERT_EQ(parcel.arrivals, 1);
      ASSERT_GT(parcel.arrived,
                std::exchange(latest[{parcel.source, parcel.destination}], parcel.arrived));
    }
  }
};

TEST_F(Wormhole, UnloadedLatencyIsHopsPlusLength) {
  Bench bench("bench", {32, 16}, mesh);
  const std::vector<std::array<unsigned, 3>> cases{{1, 0, 1},    {1, 512, 1},    {31, 64, 31},
                                                   {511, 0, 46}, {511, 512, 46}, {0, 8, 0}};
  for (const auto& [to, bytes, hops] : cases) {
    bench.send(0, to, bytes, bench.parcels.size() * millisecond);
  }
  bench.run();
  for (std::size_t i = 0; i < cases.size(); ++i) {
    EXPECT_EQ(bench.parcels[i].arrived - bench.parcels[i].sent,
              cases[i][2] * mesh.hop_latency + (cases[i][1] + 8) * mesh_byte);
  }
}

TEST_F(Wormhole, RoutesGoAlongTheRowFirst) {
  Bench bench("bench", {2, 2}, mesh);
  bench.send(0, 3, 100);
  bench.run();
  EXPECT_EQ(bench.network.link(0, 1).bytes, 108);
  EXPECT_EQ(bench.network.link(1, 3).packets, 1);
  EXPECT_EQ(bench.network.link(0, 2).packets, 0);
}

TEST_F(Wormhole, ASaturatedChannelCarriesItsBandwidth) {
  Bench bench("bench", {8, 1}, mesh);
  for (unsigned i = 0; i < 2000; ++i) bench.send(i % 4, 4 + i % 4, 512);
  const double seconds = to_seconds(bench.run());
  EXPECT_NEAR(static_cast<double>(bench.network.link(3, 4).bytes) / seconds, 25e6, 0.01 * 25e6);
  EXPECT_GT(bench.network.link(3, 4).wait_ns, 0);
}

// Node 4's worm holds the way into node 3, and node 1's waits for it across link 1-2. The bystander
// needs that link alone.
TEST_F(Wormhole, ABlockedWormHoldsItsChannels) {
  Bench bench("bench", {5, 2}, mesh);
  const auto& first = bench.send(4, 3, 512);
  bench.send(1, 3, 512, microsecond);
  const auto& bystander = bench.send(0, 7, 0, 2 * microsecond);
  bench.run();
  EXPECT_GT(bystander.arrived, first.arrived + 400 * mesh_byte);
}

TEST_F(Wormhole, AWormThatFitsInTheBuffersAheadLetsGo) {
  Bench bench("bench", {9, 2}, mesh);
  const auto& first = bench.send(8, 7, 512);
  bench.send(1, 7, 16, microsecond);
  const auto& bystander = bench.send(0, 11, 0, 2 * microsecond);
  bench.run();
  EXPECT_LT(bystander.arrived, first.arrived);
}

TEST_F(Wormhole, AFullNodePushesBackToTheSource) {
  Bench bench("bench", {4, 1}, mesh);
  bench.full_node = 3;
  for (int i = 0; i < 100; ++i) bench.send(0, 3, 0);
  bench.run();
  // One has arrived, and one stands in the buffer behind each of the three links.
  EXPECT_EQ(bench.network.link(0, 1).packets, 4);
  EXPECT_EQ(std::ranges::count(bench.parcels, 1, &Bench::Parcel::arrivals), 1);
}

TEST_F(Wormhole, ACircuitHoldsItsWholeRouteUntilTheEnd) {
  Bench bench("bench", {2, 2, 2}, circuits);
  const auto& first = bench.send(0, 7, 992);
  const auto& second = bench.send(1, 3, 992, 12 * microsecond);
  bench.run();
  EXPECT_EQ(first.arrived, (3 * 11 + 500) * microsecond);
  EXPECT_EQ(second.arrived, first.arrived + (11 + 500) * microsecond);
}

TEST_F(Wormhole, RandomTrafficOnAMeshArrivesOnceAndInOrder) {
  expect_random_traffic_arrives_once_and_in_order({7, 5}, mesh);
}
TEST_F(Wormhole, RandomTrafficOnAHypercubeArrivesOnceAndInOrder) {
  expect_random_traffic_arrives_once_and_in_order({2, 2, 2, 2, 2}, circuits);
}

}  // namespace
}  // namespace oldiron::delta
