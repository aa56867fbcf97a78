#include "platforms/delta/node.hpp"

#include <fmt/format.h>

namespace oldiron::delta {
namespace {

cpu::HitFilter filter_for(cache::Geometry geometry) {
  return {geometry.line_bytes, geometry.sets()};
}

os::Processors one_processor(std::unique_ptr<os::Processor> processor) {
  os::Processors processors;
  processors.push_back(std::move(processor));
  return processors;
}

}  // namespace

Node::Node(const sc_core::sc_module_name& name, unsigned number, const Config& config,
           os::Application& application, Supervisor& supervisor, Partition& partition,
           Network& network)
    : sc_module(name),
      number_(number),
      process_(application, supervisor, number, 1),
      kernel_(number, config.kernel, partition, process_),
      fetch_filter_(filter_for(config.caches.instructions)),
      processors_(one_processor(std::make_unique<os::Processor>(
          "processor", 0, fmt::format("node {}", number), process_, config.processor,
          filter_for(config.caches.data), &fetch_filter_))),
      caches_("caches", config.caches, fetch_filter_, processors_[0]->filter()) {
  processors_[0]->local_memory = &caches_;
  kernel_.attach(*processors_[0]);
  kernel_.mailbox().interface.connect(network);
}

void Node::kill() {
  process_.exit(0);
  kernel_.mailbox().changed.notify();
}

void Node::add_counters_to(Counters& counters) const {
  const os::Processor& processor = *processors_[0];
  cache::CacheCounters data = caches_.data_counters();
  data.reads += processor.filtered(cpu::Access::read);
  data.writes += processor.filtered(cpu::Access::write);
  cache::CacheCounters instructions = caches_.instruction_counters();
  instructions.reads += processor.filtered(cpu::Access::fetch);
  add_counters(counters, "icache", instructions);
  add_counters(counters, "cache", data);
  add_counters(counters, fmt::format("caches.{}", number_), data);
  add_counters(counters, "cpu", processor.counters());
  add_counters(counters, fmt::format("processors.{}", number_), processor.counters());
  add_counters(counters, "messages", kernel_.counters());
  add_counters(counters, fmt::format("nodes.{}", number_), kernel_.counters());
}

bool Node::is_stuck() {
  if (kernel_.mailbox().interface.has_output()) return false;
  if (process_.exited) return true;
  if (kernel_.handler_is_due()) return false;
  return kernel_.is_blocked() || os::is_stuck(process_, processors_);
}

Node::Doing Node::doing(bool stuck) {
  if (process_.exited) return {"has exited", "have exited", "", {}};
  const cpu::Registers registers =
      processors_[0]->registers_of(process_.scheduler.threads().front());
  if (kernel_.is_blocked()) return {"waits", "wait", kernel_.waiting_for(), registers};
  if (stuck) return {"polls", "poll", kernel_.waiting_for(), registers};
  return {"runs", "run", "", registers};
}

}  // namespace oldiron::delta
