#pragma once

#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "include/guest/oldiron/nx_calls.h"
#include "platforms/delta/interface.hpp"
#include "platforms/kernel/task.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::delta {

struct Envelope {
  std::int32_t type = 0;
  std::uint32_t length = 0;
  unsigned node = 0;
};

// A send or a receive that a program has started.
struct Operation {
  oldiron_nx_request request{};
  bool is_send = false;
  bool cancelled = false;
  unsigned unfinished = 1;  // messages; a broadcast has several
  Envelope envelope;        // of what a receive got, or of what a send waits with
  std::string error;        // for when the program asks for the result

  bool global() const { return (request.flags & OLDIRON_NX_GLOBAL) != 0; }
};

using OperationPointer = std::shared_ptr<Operation>;

struct MessageCounters {
  std::uint64_t sent = 0;
  std::uint64_t sent_bytes = 0;
  std::uint64_t received = 0;
  std::uint64_t asked_first = 0;
  std::uint64_t dropped = 0;
  std::uint64_t probes = 0;

  static std::vector<CounterField<MessageCounters>> fields();
};

// NX's matching and flow control on one node. A message goes at once if it is short enough and
// its destination has a buffer for it. Otherwise its envelope goes ahead as a request, and the data
// follows when the destination has a buffer or a receive for it. Envelopes match in their order.
class Mailbox : private Interface::Listener {
 public:
  struct Config {
    Picoseconds send_overhead = 0;
    std::uint32_t eager_bytes = 0;
    std::uint64_t buffer_bytes = 0;
  };

  // `all` will hold every node's mailbox. `finished` is told of each operation.
  Mailbox(unsigned node, Config config, Interface::Config interface_config, PacketPool& pool,
          const std::vector<Mailbox*>& all, os::AddressSpace& memory, const Timeline& timeline,
          std::function<void(const OperationPointer&)> finished);

  Interface interface;
  Wakeup changed;  // anything that a program may be waiting for
  MessageCounters counters;

  void send(const OperationPointer& operation, unsigned destination);
  void post(const OperationPointer& operation);
  void cancel(const OperationPointer& operation);
  // The first that no receive has claimed. May be null.
  const Message* find(std::int32_t selector) const;
  const std::deque<MessagePointer>& unclaimed() const { return unclaimed_; }

 private:
  void received(const Packet& packet) override;
  void sent(Message& message) override;
  void match_envelope(const MessagePointer& message);
  void claim(const MessagePointer& message, const OperationPointer& operation);
  void grant(const MessagePointer& message);
  bool reserve_buffer(Message& message);
  void deliver(Message& message);
  void trace(const Message& message, Picoseconds arrival) const;
  void copy_out(Message& message) const;
  void finish(const OperationPointer& operation);

  unsigned node_;
  Config config_;
  const std::vector<Mailbox*>& all_;
  os::AddressSpace& memory_;
  const Timeline& timeline_;
  std::function<void(const OperationPointer&)> finished_;
  std::deque<OperationPointer> posted_;
  std::deque<MessagePointer> unclaimed_;
  std::deque<MessagePointer> awaiting_buffers_;
  std::uint64_t reserved_bytes_ = 0;
};

}  // namespace oldiron::delta
