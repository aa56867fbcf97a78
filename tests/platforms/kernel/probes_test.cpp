#include "platforms/kernel/probes.hpp"

#include <fmt/format.h>

#include "platforms/kernel/instrument.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

// Writes how often some of the probes were heard.
class Tally final : public Instrument {
 public:
  explicit Tally(std::filesystem::path file) : file_(std::move(file)) {}

  void attach(const RunRequest& /*request*/) override {}
  void listen(Probes& probes) override {
    probes.processor_built.listen([this](os::Processor& /*processor*/) { ++processors_; });
    probes.spin.listen(
        [this](const os::Processor& /*processor*/, std::uint64_t clocks) { spun_ += clocks; });
    probes.console_read.listen([this](std::string_view bytes) { read_ += bytes; });
    probes.timeline.listen([this](const timeline::Event& event) {
      transactions_ += std::holds_alternative<timeline::BusTransaction>(event) ? 1 : 0;
    });
  }
  void finish(const Record& /*record*/) override {
    write_file(file_, fmt::format("{} {} {} {}", processors_, spun_, transactions_, read_));
  }

 private:
  std::filesystem::path file_;
  unsigned processors_ = 0;
  std::uint64_t spun_ = 0;
  std::uint64_t transactions_ = 0;
  std::string read_;
};

TEST(Probes, EachOfSeveralListenersHearsEverything) {
  const test::Guest guest("spin.c", R"(
    #include <oldiron.h>
    #include <stdio.h>
    int main(void) { oldiron_spin(getchar()); })");
  RunRequest request = guest.request({.procs = 3, .input = "A\n"});
  request.keeps_inputs = true;
  for (const char* file : {"first", "second"}) {
    request.instruments.push_back(std::make_shared<Tally>(guest.folder() / file));
  }
  const Record record = run(request).record;
  const std::string heard = fmt::format("3 65 {} A\n", record.counters.at("bus.address_cycles"));
  EXPECT_EQ(read_text(guest.folder() / "first"), heard);
  EXPECT_EQ(read_text(guest.folder() / "second"), heard);
  EXPECT_EQ(record.origin.inputs.back().contents, "A\n");
}

}  // namespace
}  // namespace oldiron
