#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "platforms/delta/mailbox.hpp"
#include "platforms/processor/processor.hpp"

namespace oldiron::delta {

// What the nodes of one partition share.
struct Partition {
  unsigned rows = 1;
  unsigned algorithm = OLDIRON_NX_TREE;
  PacketPool packets;
  std::vector<Mailbox*> mailboxes;
  std::function<void(unsigned node)> kill;
};

// The NX calls of one node's program.
class NxKernel final : public os::Board {
 public:
  struct Config {
    Mailbox::Config mailbox;
    Interface::Config interface;
    Picoseconds receive_overhead = 0;
    Picoseconds probe_time = 0;
  };

  NxKernel(unsigned node, Config config, Partition& partition, os::Process& process);

  void attach(os::Processor& processor) { processor_ = &processor; }
  Mailbox& mailbox() { return mailbox_; }
  const MessageCounters& counters() const { return mailbox_.counters; }
  bool is_blocked() const { return awaited_ || awaited_selector_; }
  bool handler_is_due() const { return !due_.empty() && !masked_ && !interrupted_; }
  // "for type 7", if it is blocked.
  std::string waiting_for() const;

  bool call(std::uint32_t number, cpu::Registers& registers) override;
  bool would_poll_in_vain(std::uint32_t number, std::uint32_t argument) const override;
  Picoseconds interrupt_time() const override { return mailbox_.interface.interrupt_time(); }
  Picoseconds rest_of_interrupt() const override { return mailbox_.interface.rest_of_interrupt(); }
  bool expects_handler() const override { return armed_handlers_ > 0 && !masked_; }
  void enter_due_handler(cpu::Registers& registers) override;

 private:
  struct Interrupted {
    cpu::Registers registers;
    Envelope last;
  };

  OperationPointer start(os::Address request, bool is_send);
  std::uint32_t send(os::Address request);
  std::uint32_t receive(os::Address request);
  std::uint32_t wait_or_name(const OperationPointer& operation);
  bool wait(const OperationPointer& operation);
  bool finish(std::uint32_t id, bool waiting);
  void collect(const Operation& operation);
  bool probe(std::int32_t selector, bool waiting);
  OperationPointer& named(std::uint32_t id);
  void resume(cpu::Registers& registers);
  std::uint32_t fact(std::uint32_t which) const;
  void check_node(std::int32_t node) const;
  void kill(std::int32_t node);
  unsigned nodes() const { return static_cast<unsigned>(partition_.mailboxes.size()); }

  unsigned node_;
  Config config_;
  Partition& partition_;
  os::Process& process_;
  os::Processor* processor_ = nullptr;
  Mailbox mailbox_;
  std::vector<OperationPointer> by_id_;  // id 1 comes first
  Envelope last_;
  std::uint32_t last_global_length_ = 0;
  OperationPointer awaited_;
  std::optional<std::int32_t> awaited_selector_;
  std::optional<std::int32_t> polled_selector_;
  std::deque<OperationPointer> due_;
  unsigned armed_handlers_ = 0;
  bool masked_ = false;
  std::optional<Interrupted> interrupted_;
};

}  // namespace oldiron::delta
