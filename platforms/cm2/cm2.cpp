#include "platforms/cm2/cm2.hpp"

#include <fmt/format.h>

#include <bit>

#include "include/oldiron/error.hpp"
#include "platforms/cm2/front_end.hpp"
#include "platforms/processor/processor_settings.hpp"

namespace oldiron::cm2 {
namespace {

constexpr unsigned whole_machine = 65536;

Paris::Config paris_config(const RunRequest& request) {
  const Settings& settings = request.machine.settings;
  return {
      .processors = request.procs,
      .memory_bits = 8 * settings.small_count("array.memory"),
      .timing = {.call = settings.small_count("sequencer.call"),
                 .global_or = settings.small_count("sequencer.global_or"),
                 .indirect_word = settings.small_count("indirect.word"),
                 .front_end_word = settings.small_count("sequencer.transfer"),
                 .router_bit = settings.number("router.bit"),
                 .router_hop = settings.small_count("router.hop"),
                 .free_communication = settings.text("array.communication") == "free"},
      .router = {.dimensions = static_cast<unsigned>(std::countr_zero(request.procs)) - chip_bits,
                 .injections = settings.small_count("router.injections"),
                 .buffers = settings.small_count("router.buffers"),
                 .combines = settings.text("router.combining") == "on"},
      .seed = request.seed};
}

class ConnectionMachine final : public sc_core::sc_module, public Hardware {
 public:
  ConnectionMachine(const sc_core::sc_module_name& name, const Emulation& emulation)
      : sc_module(name),
        costs_(os::i386_costs(emulation.request.machine.settings)),
        application_(emulation, costs_),
        process_(application_, emulation.supervisor, 0, 1),
        paris_(paris_config(emulation.request), process_.memory),
        sequencer_("sequencer", paris_,
                   from_seconds(1 / emulation.request.machine.settings.number("array.clock")),
                   emulation.request.machine.settings.small_count("sequencer.queue"),
                   emulation.probes.timeline),
        front_end_(
            "front_end", process_,
            os::processor_config(emulation.request.machine.settings, os::Pacing::private_memory),
            paris_, sequencer_) {}

  Counters counters() const override {
    Counters all;
    add_counters(all, "cpu", front_end_.processors()[0]->counters());
    add_counters(all, "array", sequencer_.counters());
    add_counters(all, "router", paris_.router_counters());
    return all;
  }

  std::optional<std::string> find_deadlock() override {
    return os::find_deadlock(process_, front_end_.processors());
  }

  std::string whereabouts() override { return os::whereabouts(process_, front_end_.processors()); }

 private:
  cpu::I386Costs costs_;
  os::Application application_;
  os::Process process_;
  Paris paris_;
  Sequencer sequencer_;
  FrontEnd front_end_;
};

std::vector<CounterDescription> describe() {
  std::vector<CounterDescription> all;
  describe_counters<os::ProcessorCounters>(all, "cpu");
  describe_counters<ArrayCounters>(all, "array");
  describe_counters<RouterCounters>(all, "router");
  return all;
}

void check(const Settings& /*settings*/, unsigned procs) {
  if (!std::has_single_bit(procs)) {
    throw InputError(
        fmt::format("--procs cannot be {}: a CM-2 has 4K, 8K, 16K, 32K or 64K processors", procs));
  }
}

Lanes lanes(const Settings& /*settings*/, unsigned /*procs*/) {
  return {.processors = {"front end"}, .has_array = true};
}

std::vector<SummaryLine> summarize(const Record& record) {
  const std::uint64_t calls = counter_of(record, "array.calls");
  if (calls == 0) return {};
  return {{"array", fmt::format("{} Paris calls; {} messages in {} petit cycles", calls,
                                counter_of(record, "router.messages"),
                                counter_of(record, "router.petit_cycles"))}};
}

}  // namespace

const MachineModel model{.name = "cm2",
                         .folder = "cm2",
                         .communication = Communication::simd_array,
                         .least_processors = 4096,
                         .most_processors = whole_machine,
                         .counters = describe,
                         .check = check,
                         .implied_processors = [](const Settings&) { return whole_machine; },
                         .build = build_hardware<ConnectionMachine>,
                         .lanes = lanes,
                         .coprocessor_shares = array_shares,
                         .summarize = summarize};

}  // namespace oldiron::cm2
