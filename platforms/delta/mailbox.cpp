#include "platforms/delta/mailbox.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "platforms/cpu/fault.hpp"

namespace oldiron::delta {
namespace {

// With its envelope, so that even empty messages fill the buffers.
std::uint64_t buffer_size(const Message& message) { return std::uint64_t{message.length} + 32; }

}  // namespace

std::vector<CounterField<MessageCounters>> MessageCounters::fields() {
  using C = MessageCounters;
  return {
      {&C::sent, "sent", "messages", "sent, with those of global operations"},
      {&C::sent_bytes, "sent_bytes", "B", "their data"},
      {&C::received, "received", "messages", "delivered to a receive"},
      {&C::asked_first, "asked_first", "messages", "sent only after a request and a grant"},
      {&C::dropped, "dropped", "messages", "forced, and arrived before their receive"},
      {&C::probes, "probes", "calls", "of iprobe, cprobe and msgdone"},
  };
}

Mailbox::Mailbox(unsigned node, Config config, Interface::Config interface_config, PacketPool& pool,
                 const std::vector<Mailbox*>& all, os::AddressSpace& memory,
                 const Timeline& timeline, std::function<void(const OperationPointer&)> finished)
    : interface("interface", node, interface_config, pool, *this),
      node_(node),
      config_(config),
      all_(all),
      memory_(memory),
      timeline_(timeline),
      finished_(std::move(finished)) {}

void Mailbox::send(const OperationPointer& operation, unsigned destination) {
  const auto message = std::make_shared<Message>(
      Message{.source = node_,
              .destination = destination,
              .type = operation->request.type,
              .global = operation->global(),
              .length = static_cast<std::uint32_t>(operation->request.length),
              .sent_at = simulated_now(),
              .send = operation});
  trace(*message, end_of_time);
  ++counters.sent;
  counters.sent_bytes += message->length;
  message->asks_first = !message->forced() && (message->length > config_.eager_bytes ||
                                               !all_[destination]->reserve_buffer(*message));
  if (message->asks_first) {
    ++counters.asked_first;
    operation->envelope = {message->type, message->length, destination};
  } else {
    copy_out(*message);
  }
  interface.send(message, message->asks_first ? Purpose::request : Purpose::data,
                 config_.send_overhead);
}

// A message is told twice: as it leaves, with no time of arrival, and as it arrives.
void Mailbox::trace(const Message& message, Picoseconds arrival) const {
  if (!timeline_.has_listeners()) return;
  timeline_.notify(timeline::Message{message.sent_at, arrival, message.source, message.destination,
                                     message.length, message.type});
}

void Mailbox::copy_out(Message& message) const {
  memory_.announce_access(message.send->request.buffer, message.length, false);
  const std::byte* start = memory_.host() + message.send->request.buffer;
  message.bytes.assign(start, start + message.length);
}

void Mailbox::sent(Message& message) { finish(std::exchange(message.send, nullptr)); }

void Mailbox::post(const OperationPointer& operation) {
  const auto found = std::ranges::find_if(unclaimed_, [&](const MessagePointer& message) {
    return message->matches(operation->request.type, operation->global());
  });
  if (found == unclaimed_.end()) {
    posted_.push_back(operation);
    return;
  }
  const MessagePointer message = std::move(*found);
  unclaimed_.erase(found);
  claim(message, operation);
}

void Mailbox::cancel(const OperationPointer& operation) {
  operation->cancelled = true;
  std::erase(posted_, operation);
}

const Message* Mailbox::find(std::int32_t selector) const {
  const auto found = std::ranges::find_if(
      unclaimed_, [&](const MessagePointer& message) { return message->matches(selector, false); });
  return found == unclaimed_.end() ? nullptr : found->get();
}

void Mailbox::received(const Packet& packet) {
  const MessagePointer& message = packet.message;
  if (packet.purpose == Purpose::grant) {
    copy_out(*message);
    interface.send(message, Purpose::data, 0);
    return;
  }
  if (packet.purpose == Purpose::request || (packet.first && !message->asks_first)) {
    match_envelope(message);
  }
  if (packet.purpose == Purpose::data && packet.last) {
    message->whole = true;
    trace(*message, simulated_now());
    if (message->receive) deliver(*message);
  }
}

void Mailbox::match_envelope(const MessagePointer& message) {
  const auto found = std::ranges::find_if(posted_, [&](const OperationPointer& operation) {
    return message->matches(operation->request.type, operation->global());
  });
  if (found != posted_.end()) {
    const OperationPointer operation = std::move(*found);
    posted_.erase(found);
    claim(message, operation);
  } else if (message->forced()) {
    ++counters.dropped;
  } else {
    unclaimed_.push_back(message);
    if (message->asks_first && reserve_buffer(*message)) {
      grant(message);
    } else if (message->asks_first) {
      awaiting_buffers_.push_back(message);
    }
    changed.notify();
  }
}

void Mailbox::claim(const MessagePointer& message, const OperationPointer& operation) {
  message->receive = operation;
  if (message->whole) {
    deliver(*message);
  } else if (message->asks_first && !message->granted) {
    std::erase(awaiting_buffers_, message);
    grant(message);
  }
}

void Mailbox::grant(const MessagePointer& message) {
  message->granted = true;
  interface.send(message, Purpose::grant, 0);
}

// A sender asks this directly, as if credits travelled in no time.
bool Mailbox::reserve_buffer(Message& message) {
  message.has_buffer = reserved_bytes_ + buffer_size(message) <= config_.buffer_bytes;
  if (message.has_buffer) reserved_bytes_ += buffer_size(message);
  return message.has_buffer;
}

void Mailbox::deliver(Message& message) {
  const OperationPointer operation = std::exchange(message.receive, nullptr);
  const oldiron_nx_request& request = operation->request;
  operation->envelope = {message.type, message.length, message.source};
  ++counters.received;
  if (message.length > static_cast<std::uint32_t>(request.length)) {
    operation->error = fmt::format(
        "a message of {} bytes ({}, from node {}) is too long for its buffer of {}", message.length,
        message.global ? "of a global operation" : fmt::format("type {}", message.type),
        message.source, request.length);
  } else if (!operation->cancelled) {
    try {
      std::ranges::copy(message.bytes,
                        memory_.touch(request.buffer, message.length, os::writable).begin());
    } catch (const cpu::Fault& fault) {
      operation->error = fmt::format("receiving a message: {}", fault.what());
    }
  }
  if (message.has_buffer) reserved_bytes_ -= buffer_size(message);
  for (; !awaiting_buffers_.empty() && reserve_buffer(*awaiting_buffers_.front());
       awaiting_buffers_.pop_front()) {
    grant(awaiting_buffers_.front());
  }
  finish(operation);
}

void Mailbox::finish(const OperationPointer& operation) {
  if (--operation->unfinished > 0) return;
  finished_(operation);
  changed.notify();
}

}  // namespace oldiron::delta
