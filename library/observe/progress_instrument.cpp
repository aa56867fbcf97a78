// A line on the terminal that says how far a long run has come.

#include <fmt/format.h>

#include <chrono>

#include "library/observe/instruments.hpp"
#include "platforms/kernel/supervisor.hpp"

namespace oldiron::observing {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds silence_at_first{2};
constexpr std::chrono::milliseconds between_lines{250};

class ProgressInstrument final : public Instrument {
 public:
  void attach(const RunRequest& /*request*/) override {
    start_ = Clock::now();
    next_line_ = start_ + silence_at_first;
  }

  void listen(Probes& probes) override {
    probes.pause.listen([this](const Supervisor& supervisor) { show(supervisor); });
    probes.console_write.listen([this](std::string_view bytes) {
      erase();
      if (!bytes.empty()) guest_is_within_line_ = !bytes.ends_with('\n');
    });
  }

  void finish(const Record& /*record*/) override { erase(); }

 private:
  void show(const Supervisor& supervisor) {
    const Clock::time_point now = Clock::now();
    if (now < next_line_ || guest_is_within_line_) return;
    next_line_ = now + between_lines;
    fmt::print(stderr, "\r{:.3f} s emulated{} after {} s; Ctrl-C stops\x1b[K",
               to_seconds(simulated_now()), supervisor.is_timing() ? ", in the timed region," : "",
               std::chrono::duration_cast<std::chrono::seconds>(now - start_).count());
    is_shown_ = true;
  }

  void erase() {
    if (std::exchange(is_shown_, false)) fmt::print(stderr, "\r\x1b[K");
  }

  Clock::time_point start_;
  Clock::time_point next_line_;
  bool is_shown_ = false;
  bool guest_is_within_line_ = false;
};

}  // namespace

std::shared_ptr<Instrument> progress_instrument(const Observation& observation,
                                                const RunRequest& /*request*/) {
  return observation.shows_progress ? std::make_shared<ProgressInstrument>() : nullptr;
}

}  // namespace oldiron::observing
