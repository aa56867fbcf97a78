#include "platforms/delta/nx_kernel.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "platforms/cpu/fault.hpp"

namespace oldiron::delta {
namespace {

constexpr std::size_t most_ids = 4096;
constexpr std::int32_t all_nodes = -1;

std::string describe_selector(std::int32_t selector) {
  if (selector >= 0) return fmt::format("type {}", selector);
  return selector == -1
             ? "any type"
             : fmt::format("the types of mask {:#x}", static_cast<std::uint32_t>(selector));
}

}  // namespace

NxKernel::NxKernel(unsigned node, Config config, Partition& partition, os::Process& process)
    : node_(node),
      config_(config),
      partition_(partition),
      process_(process),
      mailbox_(node, config.mailbox, config.interface, partition.packets, partition.mailboxes,
               process.memory, process.application.probes.timeline,
               [this](const OperationPointer& operation) {
                 if (operation->request.trampoline != 0) due_.push_back(operation);
               }) {
  partition.mailboxes.push_back(&mailbox_);
  process.board = this;
}

bool NxKernel::call(std::uint32_t number, cpu::Registers& registers) {
  std::uint32_t& value = registers[cpu::eax];
  const auto as_signed = static_cast<std::int32_t>(value);
  switch (number - OLDIRON_CALL_NX) {
    case OLDIRON_NX_SEND: value = send(value); break;
    case OLDIRON_NX_RECEIVE: value = receive(value); break;
    case OLDIRON_NX_WAIT: value = finish(value, true) ? 1 : 0; break;
    case OLDIRON_NX_DONE: value = finish(value, false) ? 1 : 0; break;
    case OLDIRON_NX_CANCEL: mailbox_.cancel(std::exchange(named(value), nullptr)); break;
    case OLDIRON_NX_PROBE: value = probe(as_signed, false) ? 1 : 0; break;
    case OLDIRON_NX_AWAIT: value = probe(as_signed, true) ? 1 : 0; break;
    case OLDIRON_NX_MASK: value = std::exchange(masked_, value != 0) ? 1 : 0; break;
    case OLDIRON_NX_RESUME: resume(registers); break;
    case OLDIRON_NX_ASK: value = fact(value); break;
    case OLDIRON_NX_KILL: kill(as_signed); break;
    case OLDIRON_NX_CLOCK: {
      const std::uint64_t now = simulated_now() / nanosecond;
      std::memcpy(process_.memory.touch(value, sizeof now, os::writable).data(), &now, sizeof now);
      break;
    }
    default: return false;
  }
  return true;
}

bool NxKernel::would_poll_in_vain(std::uint32_t number, std::uint32_t argument) const {
  if (number == OLDIRON_CALL_NX + std::uint32_t{OLDIRON_NX_PROBE}) {
    return mailbox_.find(static_cast<std::int32_t>(argument)) == nullptr;
  }
  return number == OLDIRON_CALL_NX + std::uint32_t{OLDIRON_NX_DONE} &&
         argument - 1 < by_id_.size() && by_id_[argument - 1] &&
         by_id_[argument - 1]->unfinished > 0;
}

OperationPointer NxKernel::start(os::Address request, bool is_send) {
  auto operation = std::make_shared<Operation>();
  oldiron_nx_request& copy = operation->request;
  std::memcpy(&copy, process_.memory.touch(request, sizeof copy, os::readable).data(), sizeof copy);
  if (copy.length < 0) throw cpu::Fault(fmt::format("a message length of {}", copy.length));
  if (is_send) copy.trampoline = 0;
  operation->is_send = is_send;
  return operation;
}

void NxKernel::check_node(std::int32_t node) const {
  if (node != all_nodes && static_cast<unsigned>(node) >= nodes()) {
    throw cpu::Fault(fmt::format("there is no node {} (they are 0 to {})", node, nodes() - 1));
  }
}

std::uint32_t NxKernel::send(os::Address request) {
  const OperationPointer operation = start(request, true);
  const oldiron_nx_request& wanted = operation->request;
  check_node(wanted.node);
  if (wanted.type < 0) throw cpu::Fault(fmt::format("a message type of {}", wanted.type));
  process_.memory.touch(wanted.buffer, static_cast<std::uint32_t>(wanted.length), os::readable);
  if (wanted.node != all_nodes) {
    mailbox_.send(operation, static_cast<unsigned>(wanted.node));
  } else {
    operation->unfinished = nodes() - 1;
    for (unsigned step = 1; step < nodes(); ++step) {
      mailbox_.send(operation, (node_ + step) % nodes());
    }
  }
  return wait_or_name(operation);
}

std::uint32_t NxKernel::receive(os::Address request) {
  const OperationPointer operation = start(request, false);
  const bool has_handler = operation->request.trampoline != 0;
  if (has_handler && ++armed_handlers_ > most_ids) {
    throw cpu::Fault(fmt::format("more than {} handlers are waiting", most_ids));
  }
  mailbox_.post(operation);
  return has_handler ? 0 : wait_or_name(operation);
}

std::uint32_t NxKernel::wait_or_name(const OperationPointer& operation) {
  if ((operation->request.flags & OLDIRON_NX_THEN_WAIT) != 0 && wait(operation)) return 0;
  auto slot = std::ranges::find(by_id_, nullptr, &OperationPointer::get);
  if (slot == by_id_.end()) {
    if (by_id_.size() == most_ids) {
      throw cpu::Fault(
          fmt::format("all {} message ids are in use (msgwait gives one back)", most_ids));
    }
    slot = by_id_.emplace(slot);
  }
  *slot = operation;
  return static_cast<std::uint32_t>(slot - by_id_.begin() + 1);
}

// False if a handler has to run first.
bool NxKernel::wait(const OperationPointer& operation) {
  awaited_ = operation;
  processor_->sleep_until(
      [&] { return operation->unfinished == 0 || handler_is_due() || process_.exited; },
      mailbox_.changed);
  awaited_.reset();
  if (operation->unfinished == 0) collect(*operation);
  return operation->unfinished == 0;
}

bool NxKernel::finish(std::uint32_t id, bool waiting) {
  const OperationPointer operation = named(id);
  if (!waiting) {
    ++mailbox_.counters.probes;
    processor_->spend(config_.probe_time);
    if (!operation->is_send) polled_selector_ = operation->request.type;
    if (operation->unfinished > 0) return false;
  }
  if (!wait(operation)) return false;
  named(id).reset();
  return true;
}

void NxKernel::collect(const Operation& operation) {
  if (!operation.error.empty()) throw cpu::Fault(operation.error);
  if (operation.is_send) return;
  processor_->spend(config_.receive_overhead);
  if (operation.global()) {
    last_global_length_ = operation.envelope.length;
  } else {
    last_ = operation.envelope;
  }
}

bool NxKernel::probe(std::int32_t selector, bool waiting) {
  if (waiting) {
    awaited_selector_ = selector;
    processor_->sleep_until(
        [&] { return mailbox_.find(selector) != nullptr || handler_is_due() || process_.exited; },
        mailbox_.changed);
    awaited_selector_.reset();
  }
  ++mailbox_.counters.probes;
  processor_->spend(config_.probe_time);
  const Message* message = mailbox_.find(selector);
  polled_selector_ = message == nullptr ? std::optional(selector) : std::nullopt;
  if (message != nullptr) last_ = {message->type, message->length, message->source};
  return message != nullptr;
}

OperationPointer& NxKernel::named(std::uint32_t id) {
  if (id - 1 >= by_id_.size() || !by_id_[id - 1]) {
    throw cpu::Fault(
        fmt::format("{} is not the id of a message under way", static_cast<std::int32_t>(id)));
  }
  return by_id_[id - 1];
}

void NxKernel::enter_due_handler(cpu::Registers& registers) {
  if (!handler_is_due()) return;
  const OperationPointer operation = due_.front();
  due_.pop_front();
  --armed_handlers_;
  interrupted_ = {registers, last_};
  collect(*operation);
  const std::array<std::uint32_t, 5> frame{0, operation->request.handler,
                                           static_cast<std::uint32_t>(last_.type), last_.length,
                                           last_.node};
  registers[cpu::esp] = ((registers[cpu::esp] - 32) & ~15U) - 4;
  std::memcpy(process_.memory.touch(registers[cpu::esp], sizeof frame, os::writable).data(),
              frame.data(), sizeof frame);
  registers.eip = operation->request.trampoline;
  registers.flags.direction = false;
  registers.fpu.occupied = 0;
}

void NxKernel::resume(cpu::Registers& registers) {
  if (!interrupted_) throw cpu::Fault("a return from a handler that is not running");
  registers = interrupted_->registers;
  last_ = interrupted_->last;
  interrupted_.reset();
}

std::uint32_t NxKernel::fact(std::uint32_t which) const {
  switch (which) {
    case OLDIRON_NX_MY_NODE: return node_;
    case OLDIRON_NX_NODES: return nodes();
    case OLDIRON_NX_ROWS: return partition_.rows;
    case OLDIRON_NX_ALGORITHM: return partition_.algorithm;
    case OLDIRON_NX_LAST_LENGTH: return last_.length;
    case OLDIRON_NX_LAST_NODE: return last_.node;
    case OLDIRON_NX_LAST_TYPE: return static_cast<std::uint32_t>(last_.type);
    case OLDIRON_NX_GLOBAL_LENGTH: return last_global_length_;
    default: throw cpu::Fault(fmt::format("the kernel knows no fact {}", which));
  }
}

void NxKernel::kill(std::int32_t node) {
  check_node(node);
  for (unsigned victim = 0; victim < nodes(); ++victim) {
    if (node == all_nodes || static_cast<unsigned>(node) == victim) partition_.kill(victim);
  }
}

std::string NxKernel::waiting_for() const {
  if (awaited_ && awaited_->global()) return "for a global operation";
  if (awaited_ && awaited_->is_send) {
    return fmt::format("to send type {} to node {}, which has no buffer for it,",
                       awaited_->envelope.type, awaited_->envelope.node);
  }
  const std::optional<std::int32_t> selector = awaited_            ? awaited_->request.type
                                               : awaited_selector_ ? awaited_selector_
                                                                   : polled_selector_;
  if (!selector) return "";
  std::set<std::int32_t> others;
  for (const MessagePointer& message : mailbox_.unclaimed()) {
    if (!message->global && others.size() < 4) others.insert(message->type);
  }
  const std::string text = "for " + describe_selector(*selector);
  return others.empty() ? text
                        : fmt::format("{} (type {} has arrived)", text, fmt::join(others, ", "));
}

}  // namespace oldiron::delta
