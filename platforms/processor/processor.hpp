#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <cstdint>
#include <functional>
#include <string>

#include "platforms/kernel/protocol.hpp"
#include "platforms/processor/board.hpp"
#include "platforms/processor/pacer.hpp"

namespace oldiron::os {

// Memory that only one processor uses, and that answers at once. Any host thread may call it.
class LocalMemory {
 public:
  virtual ~LocalMemory() = default;
  // Returns the stall.
  virtual Picoseconds access(Address address, cpu::Access kind) = 0;
};

// Executes the threads that the scheduler gives it on a core, and sends their fetches, reads and
// writes to the memory system. Its Pacer says how far it may run ahead, and its TimeAccount keeps
// its time.
class Processor : public sc_core::sc_module, private cpu::Port {
 public:
  // One of these two is given.
  tlm_utils::simple_initiator_socket_optional<Processor, socket_bits, MemoryProtocol> memory{
      "memory"};
  LocalMemory* local_memory = nullptr;

  // `index` is its place in the process's scheduler, and `title` what messages call it.
  Processor(const sc_core::sc_module_name& name, unsigned index, std::string title,
            Process& process, ProcessorConfig config, cpu::HitFilter filter,
            cpu::HitFilter* fetch_filter = nullptr);

  // Among all of the machine's.
  unsigned number() const { return process_.number + index_; }
  const std::string& title() const { return title_; }
  Process& process() const { return process_; }
  cpu::Core& core() { return core_; }
  const cpu::Core& core() const { return core_; }
  cpu::HitFilter& filter() { return core_.filter(); }
  // Whose registers are in the core, or null.
  const Thread* thread() const { return thread_; }
  // Those of `thread`, which may be one that this processor is executing.
  cpu::Registers registers_of(const Thread& thread) const;
  Picoseconds local_time() const { return time_at(core_.clock()); }
  Picoseconds time_at(std::uint64_t clock) const { return account_.time_at(clock); }

  ProcessorCounters counters() const;
  // Hits that the memory system did not see.
  std::uint64_t filtered(cpu::Access kind) const;
  // The memory system is told of those hits. No timing changes.
  void report_hits(std::function<void(Address, cpu::Access)> listener);

  // Within an access: whether it is to the running thread's stack or thread-local data.
  bool is_threads_own(Address address) const;
  // Others' use of its memory has stalled it, unless it is idle.
  void hold_up(Picoseconds time) {
    if (thread_ != nullptr && time > 0) pacer_->hold_up(time);
  }

  // Another processor uses these bytes of its memory now.
  void share(Address start, std::uint32_t bytes, bool writes) {
    pacer_->before_outside_access(start, bytes, writes);
  }

  // For the board, within a call: the kernel's own work, and waiting.
  void spend(Picoseconds time) { account_.in_kernel(local_time(), time); }
  void sleep_until(const std::function<bool()>& done, const Wakeup& event);
  // The same for a known time, without waiting for the agenda's to get there.
  void idle_until(Picoseconds time);
  void synchronize() { pacer_->synchronize(core_.clock()); }

 private:
  // In processor.cpp.
  void main();
  Thread& wait_for_thread();
  void execute(Thread& thread);
  bool keeps_processor_after(cpu::Trap trap, Thread& thread);
  void report(const std::string& cause);
  bool begin_instruction(const cpu::Op& op) override;
  void synchronize(std::uint64_t clock) override { pacer_->synchronize(clock); }
  std::uint64_t extend_limit(std::uint64_t clock) override { return pacer_->extend_limit(clock); }

  // In memory_port.cpp.
  void access(Address address, std::uint32_t size, cpu::Access kind, std::uint64_t clock) override;
  void access_line(Address address, cpu::Access kind, std::uint64_t clock);
  Picoseconds transport(MemoryAccess& payload, Picoseconds issued);
  void observe_hit(Address address, cpu::Access kind, std::uint64_t clock) override;
  std::span<const std::byte> code_at(Address address) override;

  // In machine_calls.cpp.
  void machine_call(std::uint32_t number);
  void place_pages(Address request);
  void change_activity(unsigned activity, std::uint64_t clock) override;
  void mark_progress(const cpu::Op& mark, std::uint64_t clock) override;

  unsigned index_;
  std::string title_;
  Process& process_;
  const Probes& probes_;
  Picoseconds period_;
  cpu::Core core_;
  TimeAccount account_;
  Task task_;
  std::unique_ptr<Pacer> pacer_;
  Thread* thread_ = nullptr;
  bool is_running_core_ = false;
  std::function<void(Address, cpu::Access)> hit_listener_;
  std::array<std::uint64_t, 3> sent_to_memory_{};  // by the kind of access
  std::uint64_t spun_clocks_ = 0;
  std::uint64_t system_calls_ = 0;
  std::uint64_t thread_switches_ = 0;
};

}  // namespace oldiron::os
