#include "platforms/processor/processor.hpp"
#include "platforms/processor/processor_settings.hpp"
#include "tests/support/guests.hpp"
#include "tests/support/systemc_test.hpp"

namespace oldiron::os {
namespace {

struct IdleBoard final : Board {
  bool call(std::uint32_t /*number*/, cpu::Registers& /*registers*/) override { return false; }
};

struct NoPort final : cpu::Port {
  void access(Address, std::uint32_t, cpu::Access, std::uint64_t) override {}
  std::span<const std::byte> code_at(Address) override { return {}; }
  std::uint64_t extend_limit(std::uint64_t clock) override { return clock; }
  void change_activity(unsigned, std::uint64_t) override {}
};

class Pacers : public test::SystemcTest {};

TEST_F(Pacers, GoByWhatTheMachineSaysAndNotByWhetherItHasABoard) {
  const test::Guest guest("empty.c", "int main(void) {}");
  const RunRequest request = guest.request({});
  const cpu::I386Costs costs = i386_costs(request.machine.settings);
  RunResult result;
  const Probes probes;
  Supervisor supervisor(probes);
  Application application({request, result, supervisor, probes}, costs);
  Process process(application, supervisor, 0, 1);
  IdleBoard board;
  process.board = &board;
  NoPort port;
  cpu::Core core(process.memory.host(), application.code, {16, 1}, port);
  TimeAccount account(0, microsecond, probes.timeline);
  const auto first_limit = [&](Pacing pacing) {
    const ProcessorConfig config{pacing, microsecond, microsecond, 10 * microsecond, second};
    return Pacer(config, process, 0, core, account).limit_from(0);
  };
  const test::Script other("other", [] { sc_core::wait(1, sc_core::SC_US); });
  sc_core::sc_start(sc_core::SC_ZERO_TIME);
  EXPECT_EQ(first_limit(Pacing::shared_memory), 10);
  EXPECT_EQ(first_limit(Pacing::private_memory), 1000);
}

}  // namespace
}  // namespace oldiron::os
