#include "platforms/butterfly/node.hpp"

namespace oldiron::butterfly {

std::vector<CounterField<ModuleCounters>> ModuleCounters::fields() {
  using C = ModuleCounters;
  return {
      {&C::local, "local", "references", "of the node's processor to data in its own memory"},
      {&C::remote, "remote", "references", "of the node's processor to another's"},
      {&C::served, "served", "references", "of other nodes to this one's memory"},
      {&C::wait_ns, "wait_ns", "ns", "that those waited for the module"},
  };
}

Node::Node(const sc_core::sc_module_name& name, unsigned number, Config config,
           os::Processor& processor, const os::AddressSpace& memory, Placement& placement,
           Switch& network)
    : sc_module(name),
      number_(number),
      config_(config),
      processor_(processor),
      memory_(memory),
      placement_(placement) {
  processor_side_.register_b_transport(this, &Node::reference);
  from_switch_.register_b_transport(this, &Node::serve);
  processor.memory.bind(processor_side_);
  to_switch_.bind(network.nodes);
  network.modules.bind(from_switch_);
}

ModuleCounters Node::counters() const {
  ModuleCounters counters = counters_;
  counters.local +=
      processor_.filtered(cpu::Access::read) + processor_.filtered(cpu::Access::write);
  return counters;
}

// Every node has a copy of what cannot be written, and a thread's stack follows the thread.
void Node::reference(MemoryAccess& access, sc_core::sc_time& delay) {
  const auto address = static_cast<os::Address>(access.address);
  const bool is_copied = !memory_.allows(address, os::writable);
  unsigned home = is_copied ? number_ : placement_.home_of(address, number_);
  if (home != number_ && processor_.is_threads_own(address))
    placement_.move(address, home = number_);
  if (home == number_) {
    if (access.kind != cpu::Access::fetch) ++counters_.local;
    processor_.filter().grant(address, access.is_write() || !is_copied);
    return;
  }
  ++counters_.remote;
  RemoteReference remote{home, address, access.is_write()};
  delay += to_sc_time(config_.controller_time);
  awaits_reply_ = true;
  to_switch_->b_transport(remote, delay);
  access.queued += remote.queued;
  awaits_reply_ = false;
}

void Node::serve(RemoteReference& remote, sc_core::sc_time& /*delay*/) {
  const Picoseconds now = simulated_now();
  const Picoseconds start = std::max(now, module_free_at_);
  module_free_at_ = start + config_.access_time;
  ++counters_.served;
  if (start > now) {
    counters_.wait_ns += (start - now) / nanosecond;
    remote.queued += start - now;
    Task::running().wait_until(start);
  }
  processor_.share(remote.address, 1, remote.is_write);
  // However busy the module is, its own processor keeps as much time as it loses.
  if (awaits_reply_ || start < may_interfere_at_) return;
  may_interfere_at_ = start + 2 * config_.interference;
  processor_.hold_up(config_.interference);
}

}  // namespace oldiron::butterfly
