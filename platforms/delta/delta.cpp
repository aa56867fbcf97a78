#include "platforms/delta/delta.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "platforms/cache/configuration.hpp"
#include "platforms/cache/summary.hpp"
#include "platforms/delta/node.hpp"
#include "platforms/delta/terminals.hpp"
#include "platforms/processor/crew.hpp"

namespace oldiron::delta {
namespace {

constexpr std::size_t most_groups_named = 12;

// "0-3, 7"
std::string ranges_of(const std::vector<unsigned>& numbers) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(numbers[first])
                                   : fmt::format("{}-{}", numbers[first], numbers[last]));
  }
  return fmt::format("{}", fmt::join(ranges, ", "));
}

class Multicomputer final : public sc_core::sc_module, public Hardware {
 public:
  Multicomputer(const sc_core::sc_module_name& name, const Emulation& emulation)
      : sc_module(name),
        costs_(instruction_costs(emulation.request.machine.settings)),
        application_(emulation, costs_),
        network_("network",
                 network_sides(emulation.request.machine.settings, emulation.request.procs),
                 network_config(emulation.request.machine.settings, emulation.request.seed),
                 emulation.probes.timeline),
        running_(emulation.request.procs) {
    const Settings& settings = emulation.request.machine.settings;
    if (is_mesh(settings)) partition_.rows = network_sides(settings, emulation.request.procs)[1];
    partition_.algorithm = global_algorithm(settings);
    partition_.kill = [this](unsigned node) { nodes_[node]->kill(); };
    const Node::Config config{os::processor_config(settings, os::Pacing::private_memory),
                              caches_config(settings), kernel_config(settings)};
    for (unsigned number = 0; number < emulation.request.procs; ++number) {
      nodes_.push_back(std::make_unique<Node>(fmt::format("node_{}", number).c_str(), number,
                                              config, application_, emulation.supervisor,
                                              partition_, network_));
      nodes_.back()->process().on_exit = [this, &supervisor = emulation.supervisor](int status) {
        if (first_failure_ == 0) first_failure_ = status;
        if (--running_ == 0) supervisor.guest_exited(first_failure_);
      };
    }
    // Listeners must hear of everything in order, on one thread.
    const unsigned threads = std::min(emulation.request.threads, emulation.request.procs);
    if (threads < 2 || emulation.probes.follow_processors()) return;
    crew_.emplace(threads, application_.code);
    for (const auto& node : nodes_) node->process().crew = &*crew_;
  }

  Counters counters() const override {
    Counters all;
    network_.add_counters_to(all);
    for (const auto& node : nodes_) node->add_counters_to(all);
    return all;
  }

  std::optional<std::string> find_deadlock() override {
    if (!partition_.packets.all_back() || !std::ranges::all_of(nodes_, &Node::is_stuck)) {
      return std::nullopt;
    }
    return describe(true);
  }

  std::string whereabouts() override { return describe(false); }

 private:
  std::string describe(bool stuck) {
    struct Group {
      Node::Doing doing;
      std::vector<unsigned> nodes;
    };
    std::vector<Group> groups;
    for (unsigned number = 0; number < nodes_.size(); ++number) {
      const Node::Doing doing = nodes_[number]->doing(stuck);
      auto group = std::ranges::find_if(groups, [&](const Group& other) {
        return other.doing.one == doing.one && other.doing.detail == doing.detail &&
               other.doing.registers.eip == doing.registers.eip &&
               other.doing.registers[cpu::esp] == doing.registers[cpu::esp];
      });
      if (group == groups.end()) group = groups.insert(group, {doing, {}});
      group->nodes.push_back(number);
    }
    std::vector<std::string> parts;
    std::size_t left = nodes_.size();
    for (const auto& [doing, numbers] :
         std::span(groups).first(std::min(groups.size(), most_groups_named))) {
      const bool one = numbers.size() == 1;
      std::string part = fmt::format("node{} {} {}", one ? "" : "s", ranges_of(numbers),
                                     one ? doing.one : doing.many);
      if (!doing.detail.empty()) part += " " + doing.detail;
      if (const os::Process& process = nodes_[numbers[0]]->process(); !process.exited) {
        part += " " + process.describe_place(doing.registers);
      }
      parts.push_back(part);
      left -= numbers.size();
    }
    if (left > 0) parts.push_back(fmt::format("and {} more nodes", left));
    return fmt::format("{}", fmt::join(parts, "; "));
  }

  cpu::I860Costs costs_;
  os::Application application_;
  Network network_;
  Partition partition_;
  std::vector<std::unique_ptr<Node>> nodes_;
  std::optional<os::Crew> crew_;
  unsigned running_;
  int first_failure_ = 0;
};

std::vector<CounterDescription> describe() {
  std::vector<CounterDescription> all;
  describe_counters<os::ProcessorCounters>(all, "cpu");
  describe_counters<cache::CacheCounters>(all, "cache");
  describe_counters<MessageCounters>(all, "messages");
  describe_counters<LinkCounters>(all, "network");
  return all;
}

void check(const Settings& settings, unsigned procs) {
  network_sides(settings, procs);
  cache::check_geometry(settings, "cache");
  cache::check_geometry(settings, "icache");
}

Lanes lanes(const Settings& settings, unsigned procs) {
  return {.processors = numbered("node", procs),
          .network = Lanes::Network{network_sides(settings, procs), !is_mesh(settings),
                                    network_config(settings, 0).bytes_per_second}};
}

std::vector<SummaryLine> summarize(const Record& record) {
  return {
      cache::summary_of(record),
      {"network",
       fmt::format("{} messages with {} bytes; packets waited {:.6g} s for links",
                   counter_of(record, "messages.sent"), counter_of(record, "messages.sent_bytes"),
                   static_cast<double>(counter_of(record, "network.wait_ns")) / 1e9)}};
}

}  // namespace

const MachineModel model{
    .name = "delta",
    .folder = "delta",
    .communication = Communication::messages,
    .most_processors = 512,
    .counters = describe,
    .check = check,
    .implied_processors = nodes_in_shape,
    .forget_shape = [](Settings& settings) { settings.set("mesh.shape", "squarest"); },
    .build = build_hardware<Multicomputer>,
    .lanes = lanes,
    .summarize = summarize,
    .replay_messages = replay_messages};

const MachineModel ipsc860_model{.name = "ipsc860",
                                 .folder = "delta",
                                 .communication = Communication::messages,
                                 .most_processors = 128,
                                 .counters = describe,
                                 .check = check,
                                 .build = build_hardware<Multicomputer>,
                                 .lanes = lanes,
                                 .summarize = summarize,
                                 .replay_messages = replay_messages};

}  // namespace oldiron::delta
