#include <gmock/gmock.h>

#include <random>

#include "tests/support/bus_bench.hpp"
#include "tests/support/phase_checker.hpp"
#include "tests/support/systemc_test.hpp"

namespace oldiron {
namespace {

using Payload = tlm::tlm_generic_payload;
using testing::ElementsAre;
using testing::IsEmpty;

// A standard initiator, behind a checker.
class Initiator : public sc_core::sc_module, private tlm::tlm_mm_interface {
 public:
  enum class Ending : std::uint8_t { completed, updated, end_resp_later };

  SC_HAS_PROCESS(Initiator);
  Initiator(const sc_core::sc_module_name& name, symmetry::Bus& bus) : sc_module(name) {
    socket.register_nb_transport_bw(this, &Initiator::hear);
    socket.bind(checker.from_initiator);
    checker.to_target.bind(bus.masters);
    SC_METHOD(end_response);
    sensitive << response_over_;
    dont_initialize();
  }

  Payload& make(tlm::tlm_command command, std::uint64_t address, unsigned bytes) {
    Payload& payload = payloads_.emplace_back(static_cast<tlm::tlm_mm_interface*>(this));
    payload.set_command(command);
    payload.set_address(address);
    payload.set_data_length(bytes);
    payload.set_streaming_width(bytes);
    return payload;
  }

  // Returns the time that it took.
  Picoseconds block(Payload& payload) {
    const Picoseconds start = simulated_now();
    sc_core::sc_time delay;
    socket->b_transport(payload, delay);
    return simulated_now() + delay.value() - start;
  }

  // Returns once the next request may be sent.
  void request(Payload& payload) {
    requesting_ = &payload;
    send(payload, tlm::BEGIN_REQ);
    wait(request_over_);
  }

  void send(Payload& payload, tlm::tlm_phase phase) {
    sc_core::sc_time delay;
    socket->nb_transport_fw(payload, phase, delay);
  }

  tlm_utils::simple_initiator_socket<Initiator> socket{"socket"};
  test::PhaseChecker checker{"checker"};
  std::function<Ending()> ending = [] { return Ending::completed; };
  std::vector<Picoseconds> responses;
  unsigned freed = 0;

 private:
  void free(Payload* /*payload*/) override { ++freed; }

  tlm::tlm_sync_enum hear(Payload& payload, tlm::tlm_phase& phase, sc_core::sc_time& delay) {
    if (&payload == requesting_) {
      requesting_ = nullptr;
      request_over_.notify(delay);
    }
    if (phase == tlm::END_REQ) return tlm::TLM_ACCEPTED;
    responses.push_back(simulated_now() + delay.value());
    const Ending chosen = ending();
    if (chosen == Ending::completed) return tlm::TLM_COMPLETED;
    if (chosen == Ending::updated) {
      phase = tlm::END_RESP;
      delay += to_sc_time(microsecond);
      return tlm::TLM_UPDATED;
    }
    responding_ = &payload;
    response_over_.notify(delay + to_sc_time(3 * microsecond));
    return tlm::TLM_ACCEPTED;
  }

  void end_response() { send(*responding_, tlm::END_RESP); }

  std::deque<Payload> payloads_;
  const Payload* requesting_ = nullptr;
  Payload* responding_ = nullptr;
  sc_core::sc_event request_over_;
  sc_core::sc_event response_over_;
};

class BusDevices : public test::SystemcTest {
 protected:
  static void run(std::function<void()> body) {
    const test::SystemcThread thread("thread", std::move(body));
    sc_core::sc_start();
  }

  test::BusBench bench_{"bench", 2};
  Initiator device_{"device", bench_.bus_module()};
};

TEST_F(BusDevices, ABlockingReadOfALineTakesAsLongAsACachesMiss) {
  Payload& read = device_.make(tlm::TLM_READ_COMMAND, 0x100, 16);
  std::vector<Picoseconds> times;
  const test::Script cache([&] { times.push_back(bench_.access(0, 0, cache::Use::read)); });
  run([&] {
    sc_core::wait(10, sc_core::SC_US);
    times.push_back(device_.block(read));
  });
  EXPECT_GT(times.at(0), 0);
  EXPECT_EQ(times.at(1), times.at(0));
  EXPECT_TRUE(read.is_response_ok());
}

TEST_F(BusDevices, AWriteInvalidatesEveryLineThatItTouches) {
  const test::Script cache([&] {
    for (const cache::Address line : {0, 16, 32, 48}) bench_.access(1, line, cache::Use::write);
  });
  run([&] {
    sc_core::wait(10, sc_core::SC_US);
    device_.block(device_.make(tlm::TLM_WRITE_COMMAND, 12, 24));
  });
  for (const cache::Address line : {0, 16, 32}) {
    EXPECT_EQ(bench_.state(1, line), cache::State::invalid);
  }
  EXPECT_EQ(bench_.state(1, 48), cache::State::modified);
  EXPECT_EQ(bench_.bus().write_throughs, 3);
  EXPECT_EQ(bench_.bus().bytes, 4 * 16 + 24);
}

TEST_F(BusDevices, WhatTheBusCannotCarryIsAnsweredWithItsStatus) {
  std::vector<tlm::tlm_response_status> statuses;
  run([&] {
    for (Payload* payload :
         {&device_.make(tlm::TLM_IGNORE_COMMAND, 0, 4), &device_.make(tlm::TLM_READ_COMMAND, 0, 0),
          &device_.make(tlm::TLM_READ_COMMAND, 0xffff'fffe, 4)}) {
      device_.request(*payload);
      statuses.push_back(payload->get_response_status());
    }
  });
  EXPECT_THAT(statuses, ElementsAre(tlm::TLM_OK_RESPONSE, tlm::TLM_BURST_ERROR_RESPONSE,
                                    tlm::TLM_ADDRESS_ERROR_RESPONSE));
  EXPECT_EQ(bench_.bus().address_cycles, 0);
  EXPECT_THAT(device_.checker.breaches, IsEmpty());
}

TEST_F(BusDevices, PipelinedRequestsKeepTheBaseProtocolHoweverTheirResponsesEnd) {
  constexpr unsigned requests = 300;
  std::mt19937 random(1);
  device_.ending = [&] { return static_cast<Initiator::Ending>(random() % 3); };
  const test::Script cache([&] {
    for (cache::Address line = 0; line < 500; ++line) bench_.access(0, 16 * line, cache::Use::read);
  });
  std::uint64_t lines = 0;
  run([&] {
    for (unsigned count = 0; count < requests; ++count) {
      const std::uint64_t address = 0x10000 + random() % 256;
      const auto bytes = static_cast<unsigned>(random() % 40);
      if (bytes > 0) lines += (address + bytes - 1) / 16 - address / 16 + 1;
      device_.request(device_.make(static_cast<tlm::tlm_command>(random() % 2), address, bytes));
    }
  });
  EXPECT_THAT(device_.checker.breaches, IsEmpty());
  EXPECT_EQ(device_.checker.unfinished(), 0);
  EXPECT_EQ(device_.responses.size(), requests);
  EXPECT_EQ(device_.freed, requests);
  EXPECT_EQ(bench_.bus().address_cycles, 500 + lines);
}

TEST_F(BusDevices, ANamedTransactionIsMadeOnceEvenIfItsResponseIsEnded) {
  symmetry::BusPayload claim;
  claim.set_data_length(16);
  claim.extension.transaction = cache::Transaction::read_invalidate;
  device_.ending = [] { return Initiator::Ending::end_resp_later; };
  const test::Script cache([&] { bench_.access(0, 0, cache::Use::write); });
  run([&] {
    sc_core::wait(10, sc_core::SC_US);
    device_.request(claim);
  });
  EXPECT_TRUE(claim.extension.snooped.supplied);
  EXPECT_EQ(bench_.bus().read_invalidates, 2);
  EXPECT_THAT(device_.checker.breaches, IsEmpty());
}

TEST_F(BusDevices, AnEndOfNoResponseIsRefusedAndTheCheckerSeesItToo) {
  Payload& read = device_.make(tlm::TLM_READ_COMMAND, 0, 16);
  EXPECT_THAT([&] { run([&] { device_.send(read, tlm::END_RESP); }); },
              testing::ThrowsMessage<std::exception>(testing::HasSubstr("sent END_RESP")));
  EXPECT_THAT(device_.checker.breaches, ElementsAre("a phase out of order"));
}

}  // namespace
}  // namespace oldiron
