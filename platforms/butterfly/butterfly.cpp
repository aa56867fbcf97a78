#include "platforms/butterfly/butterfly.hpp"

#include <fmt/format.h>

#include "platforms/butterfly/node.hpp"
#include "platforms/cpu/m68020_costs.hpp"
#include "platforms/processor/inspector.hpp"
#include "platforms/processor/processor_settings.hpp"

namespace oldiron::butterfly {
namespace {

constexpr std::uint32_t filter_pages = 256;

Switch::Config switch_config(const RunRequest& request) {
  const Settings& settings = request.machine.settings;
  return {.message_time =
              from_seconds(settings.number("switch.message") / settings.number("switch.bandwidth")),
          .stage_time = from_seconds(settings.number("switch.stage")),
          .retry_time = from_seconds(settings.number("switch.retry")),
          .jitter = from_seconds(settings.number("switch.jitter")),
          .seed = request.seed};
}

Node::Config node_config(const Settings& settings) {
  const double access = settings.number("memory.access") / settings.number("cpu.clock");
  return {.access_time = from_seconds(access * (settings.number("memory.occupancy") / 100)),
          .controller_time = from_seconds(settings.number("switch.controller")),
          .interference = from_seconds(access * settings.number("memory.interference") / 100)};
}

class Butterfly final : public sc_core::sc_module, public Hardware {
 public:
  Butterfly(const sc_core::sc_module_name& name, const Emulation& emulation)
      : sc_module(name),
        costs_(os::operation_clocks(emulation.request.machine.settings),
               emulation.request.machine.settings.small_count("cpu.plain"),
               emulation.request.machine.settings.small_count("memory.access")),
        pacing_(os::shared_memory_pacing(emulation, emulation.request.procs == 1)),
        application_(emulation, costs_, pacing_ == os::Pacing::shared_memory),
        process_(application_, emulation.supervisor, 0, emulation.request.procs),
        placement_(emulation.request.procs,
                   emulation.request.machine.settings.text("memory.placement") == "first-touch"),
        switch_("switch", emulation.request.procs, switch_config(emulation.request)) {
    const Settings& settings = emulation.request.machine.settings;
    for (unsigned number = 0; number < emulation.request.procs; ++number) {
      processors_.push_back(std::make_unique<os::Processor>(
          fmt::format("processor_{}", number).c_str(), number, fmt::format("processor {}", number),
          process_, os::processor_config(settings, pacing_),
          cpu::HitFilter(os::AddressSpace::page_bytes, filter_pages)));
      nodes_.push_back(std::make_unique<Node>(fmt::format("node_{}", number).c_str(), number,
                                              node_config(settings), *processors_.back(),
                                              process_.memory, placement_, switch_));
    }
    placement_.before_move = [this](os::Address page, unsigned home) {
      processors_[home]->filter().claim(page, true);
    };
    process_.place_page = std::bind_front(&Placement::move, &placement_);
  }

  Counters counters() const override {
    Counters all;
    add_counters(all, "switch", switch_.counters());
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      add_counters(all, "memory", nodes_[i]->counters());
      add_counters(all, fmt::format("memories.{}", i), nodes_[i]->counters());
      add_counters(all, "cpu", processors_[i]->counters());
      add_counters(all, fmt::format("processors.{}", i), processors_[i]->counters());
    }
    return all;
  }

  std::optional<std::string> find_deadlock() override {
    return os::find_deadlock(process_, processors_);
  }
  std::string whereabouts() override { return os::whereabouts(process_, processors_); }

 private:
  cpu::M68020Costs costs_;
  os::Pacing pacing_;
  os::Application application_;
  os::Process process_;
  Placement placement_;
  Switch switch_;
  os::Processors processors_;
  std::vector<std::unique_ptr<Node>> nodes_;
};

std::vector<CounterDescription> describe() {
  std::vector<CounterDescription> all;
  describe_counters<os::ProcessorCounters>(all, "cpu");
  describe_counters<ModuleCounters>(all, "memory");
  describe_counters<SwitchCounters>(all, "switch");
  return all;
}

Lanes lanes(const Settings& /*settings*/, unsigned procs) {
  return {.processors = numbered("processor", procs)};
}

std::vector<SummaryLine> summarize(const Record& record) {
  return {{"memory",
           fmt::format("{} local and {} remote references; {} retries",
                       counter_of(record, "memory.local"), counter_of(record, "memory.remote"),
                       counter_of(record, "switch.retries"))}};
}

}  // namespace

const MachineModel model{.name = "butterfly",
                         .folder = "butterfly",
                         .communication = Communication::shared_memory,
                         .most_processors = 128,
                         .counters = describe,
                         .check = [](const Settings&, unsigned) {},
                         .build = build_hardware<Butterfly>,
                         .lanes = lanes,
                         .summarize = summarize};

}  // namespace oldiron::butterfly
