#include "platforms/symmetry/symmetry.hpp"

#include <fmt/format.h>

#include "include/oldiron/error.hpp"
#include "platforms/cache/configuration.hpp"
#include "platforms/cache/summary.hpp"
#include "platforms/processor/inspector.hpp"
#include "platforms/processor/processor_settings.hpp"
#include "platforms/symmetry/bus_device.hpp"
#include "platforms/symmetry/configuration.hpp"
#include "platforms/symmetry/memory.hpp"
#include "platforms/symmetry/snooping_cache.hpp"
#include "platforms/symmetry/trace_player.hpp"

namespace oldiron::symmetry {
namespace {

std::vector<const BusSlot*> slots_of(const RunRequest& request) {
  std::vector<const BusSlot*> slots;
  for (const auto& instrument : request.instruments) {
    if (const auto* slot = dynamic_cast<const BusSlot*>(instrument.get())) slots.push_back(slot);
  }
  return slots;
}

class Symmetry final : public sc_core::sc_module, public Hardware {
 public:
  Symmetry(const sc_core::sc_module_name& name, const Emulation& emulation)
      : sc_module(name),
        costs_(os::i386_costs(emulation.request.machine.settings)),
        counts_classes_(emulation.request.machine.settings.text("cache.classify") == "always"),
        pacing_(os::shared_memory_pacing(
            emulation, emulation.request.procs == 1 && slots_of(emulation.request).empty(),
            counts_classes_)),
        application_(emulation, costs_, pacing_ == os::Pacing::shared_memory),
        process_(application_, emulation.supervisor, 0, emulation.request.procs),
        bus_("bus", bus_config(emulation.request.machine.settings), emulation.probes.timeline),
        memory_("memory",
                from_seconds(emulation.request.machine.settings.number("memory.latency"))) {
    bus_.memory.bind(memory_.socket);
    if (counts_classes_ || emulation.probes.reference.has_listeners()) {
      classifier_.emplace(cache::geometry_of(emulation.request.machine.settings, "cache"));
    }
    for (unsigned index = 0; index < emulation.request.procs; ++index) {
      add_processor(index, emulation.request.machine.settings, emulation.request.seed);
    }
    for (const BusSlot* slot : slots_of(emulation.request))
      devices_.push_back(slot->make_device(bus_));
  }

  Counters counters() const override {
    Counters all;
    add_counters(all, "bus", bus_.counters());
    for (std::size_t i = 0; i < processors_.size(); ++i) {
      cache::CacheCounters cache = caches_[i]->counters();
      cache.reads += processors_[i]->filtered(cpu::Access::read) +
                     processors_[i]->filtered(cpu::Access::fetch);
      cache.writes += processors_[i]->filtered(cpu::Access::write);
      add_counters(all, "cache", cache);
      add_counters(all, fmt::format("caches.{}", i), cache);
      add_counters(all, "cpu", processors_[i]->counters());
      add_counters(all, fmt::format("processors.{}", i), processors_[i]->counters());
    }
    for (const auto& device : devices_) {
      for (const auto& [counter, value] : device->counters()) {
        all[fmt::format("{}.{}", device->basename(), counter)] += value;
      }
    }
    if (counts_classes_) classifier_->add_counters_to(all);
    return all;
  }

  std::optional<std::string> find_deadlock() override {
    return os::find_deadlock(process_, processors_);
  }
  std::string whereabouts() override { return os::whereabouts(process_, processors_); }

 private:
  void add_processor(unsigned index, const Settings& settings, std::uint64_t seed) {
    const cache::Geometry geometry = cache::geometry_of(settings, "cache");
    os::Processor& processor = *processors_.emplace_back(std::make_unique<os::Processor>(
        fmt::format("processor_{}", index).c_str(), index, fmt::format("processor {}", index),
        process_, os::processor_config(settings, pacing_),
        cpu::HitFilter(geometry.line_bytes, geometry.sets())));
    SnoopingCache& cache = *caches_.emplace_back(std::make_unique<SnoopingCache>(
        fmt::format("cache_{}", index).c_str(), geometry,
        cache::protocol_named(settings.text("cache.protocol")), processor.filter(),
        cache::replacement_of(settings, seed, index)));
    if (classifier_) {
      cache.tags().report_to(*classifier_);
      processor.report_hits([this, index](os::Address address, cpu::Access kind) {
        classifier_->hit(index, address,
                         kind == cpu::Access::write ? cache::Use::write : cache::Use::read);
      });
    }
    processor.memory.bind(cache.processor_side);
    cache.connect(bus_);
  }

  cpu::I386Costs costs_;
  bool counts_classes_;
  os::Pacing pacing_;
  os::Application application_;
  os::Process process_;
  Bus bus_;
  Memory memory_;
  std::optional<cache::MissClassifier> classifier_;
  os::Processors processors_;
  std::vector<std::unique_ptr<SnoopingCache>> caches_;
  std::vector<std::unique_ptr<BusDevice>> devices_;
};

std::vector<CounterDescription> describe() {
  std::vector<CounterDescription> all;
  describe_counters<os::ProcessorCounters>(all, "cpu");
  describe_counters<cache::CacheCounters>(all, "cache");
  describe_counters<cache::MissCounters>(all, "cache");
  describe_counters<BusCounters>(all, "bus");
  return all;
}

void check(const Settings& settings, unsigned /*procs*/) {
  cache::check_geometry(settings, "cache");
  if (settings.count("cache.line") < 8) {
    throw InputError(fmt::format("cache.line cannot be {}: a program needs at least 8B",
                                 settings.text("cache.line")));
  }
}

Lanes lanes(const Settings& settings, unsigned procs) {
  const Bus::Config bus = bus_config(settings);
  return {.processors = numbered("processor", procs), .bus = Lanes::Bus{bus.cycle, bus.line_bytes}};
}

std::vector<SummaryLine> summarize(const Record& record) {
  const double busy = static_cast<double>(counter_of(record, "bus.busy_ns")) / 1e9;
  return {
      cache::summary_of(record),
      {"bus", fmt::format("{:.1f}% busy", record.seconds > 0 ? 100 * busy / record.seconds : 0)}};
}

}  // namespace

const MachineModel model{.name = "symmetry",
                         .folder = "symmetry",
                         .communication = Communication::shared_memory,
                         .most_processors = 30,
                         .counters = describe,
                         .check = check,
                         .build = build_hardware<Symmetry>,
                         .lanes = lanes,
                         .summarize = summarize,
                         .replay_references = replay_references};

}  // namespace oldiron::symmetry
