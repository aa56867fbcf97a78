#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <cstdint>
#include <vector>

#include "platforms/cpu/core.hpp"
#include "platforms/kernel/counters.hpp"
#include "platforms/kernel/systemc.hpp"
#include "platforms/kernel/timeline.hpp"
#include "platforms/os/process.hpp"

namespace oldiron::os {

// The times up to `queued_ns` add up to the processor's whole time.
struct ProcessorCounters {
  std::uint64_t instructions = 0;
  std::uint64_t substituted = 0;
  std::uint64_t clocks = 0;
  std::uint64_t system_calls = 0;
  std::uint64_t thread_switches = 0;
  std::uint64_t work_ns = 0;
  std::uint64_t search_ns = 0;
  std::uint64_t synchronize_ns = 0;
  std::uint64_t message_ns = 0;
  std::uint64_t idle_ns = 0;
  std::uint64_t stall_ns = 0;
  std::uint64_t queued_ns = 0;
  std::uint64_t search_stall_ns = 0;
  std::uint64_t synchronize_stall_ns = 0;

  static std::vector<CounterField<ProcessorCounters>> fields();
};

// Runs the threads that the scheduler gives it on a core, and sends their fetches, reads and
// writes to the memory system. It runs ahead of SystemC's time by up to a quantum, or further if
// nothing else is due, and a stall or a system call brings the two together. A node, which shares
// no memory, needs the quantum only while it expects a handler to interrupt it.
class Processor : public sc_core::sc_module, private cpu::Port {
 public:
  struct Config {
    Picoseconds period = 0;
    Picoseconds execution_period = 0;  // longer, by the allowance for what the tables leave out
    Picoseconds quantum = 0;
    Picoseconds time_slice = 0;
  };

  tlm_utils::simple_initiator_socket<Processor> memory{"memory"};

  SC_HAS_PROCESS(Processor);
  // `index` is its place in the process's scheduler, and `title` what messages call it.
  Processor(const sc_core::sc_module_name& name, unsigned index, std::string title,
            Process& process, Config config, cpu::HitFilter filter,
            cpu::HitFilter* fetch_filter = nullptr);

  cpu::HitFilter& filter() { return core_.filter(); }
  // Among all of the machine's.
  unsigned number() const { return process_.number + index_; }
  // The memory system is told of the hits that it would not see. No timing changes.
  void report_hits(std::function<void(Address, cpu::Access)> listener);
  ProcessorCounters counters() const;
  // Hits that the memory system did not see.
  std::uint64_t filtered_fetches() const { return core_counters().fetches - passed_fetches_; }
  std::uint64_t filtered_reads() const { return core_counters().reads - passed_reads_; }
  std::uint64_t filtered_writes() const { return core_.counters().writes - passed_writes_; }
  // Those of `thread`, which may be one that this processor is executing.
  cpu::Registers registers_of(const Thread& thread) const;

  // Within an access: whether it is to the running thread's stack or thread-local data.
  bool is_threads_own(Address address) const;
  // Others' use of its memory has stalled it. It notices when it next meets SystemC's time.
  void hold_up(Picoseconds time) { held_up_ += thread_ != nullptr && !polling_ ? time : 0; }

  // For the board, within a call: the kernel's own work, and waiting.
  void spend(Picoseconds time);
  void sleep_until(const std::function<bool()>& done, const sc_core::sc_event& event);
  // The same for a known time, without waiting for SystemC's to get there.
  void idle_until(Picoseconds time);
  Picoseconds local_time() const { return time_at(core_.clock()); }
  Picoseconds time_at(std::uint64_t clock) const {
    return offset_ + clock * config_.execution_period;
  }

 private:
  void access(Address address, std::uint32_t size, cpu::Access kind, std::uint64_t clock) override;
  void overhear(Address address, cpu::Access kind, std::uint64_t clock) override;
  std::span<const std::byte> code_at(Address address) override;
  std::uint64_t extend_limit(std::uint64_t clock) override;
  void change_activity(unsigned activity, std::uint64_t clock) override;
  void mark_progress(const cpu::Op& mark, std::uint64_t clock) override;

  void main();
  Thread& wait_for_thread();
  void execute(Thread& thread);
  void sleep_through_polling();
  bool may_stay_ahead_for(cpu::Trap trap) const;
  std::uint64_t poll_turns_so_far() const;
  cpu::CoreCounters core_counters() const;
  bool keeps_processor_after(cpu::Trap trap, Thread& thread);
  void machine_call(std::uint32_t number);
  void place_pages(Address request);
  void count_stall(Picoseconds stall, Picoseconds queued);
  void access_line(Address address, cpu::Access kind, std::uint64_t clock);
  void trace_activity(unsigned activity, Picoseconds time) const;
  void trace_pause(timeline::Pause::Kind kind, Picoseconds start, Picoseconds length) const;
  void report(const std::string& cause);

  Picoseconds slice_end() const { return thread_->running_since + config_.time_slice; }
  Picoseconds longest_horizon() const;
  std::uint64_t limit_from(std::uint64_t clock) const;
  void wait_until(Picoseconds time);
  void catch_up(std::uint64_t clock);
  void count_wait();
  void let_others_catch_up(Picoseconds time);
  void account(unsigned next_activity, Picoseconds time);

  unsigned index_;
  std::string title_;
  Process& process_;
  Config config_;
  cpu::Core core_;
  Thread* thread_ = nullptr;  // whose registers are in the core
  Picoseconds offset_ = 0;    // all the time in which the core's clock stood still
  PayloadWith<AccessDetails> payload_;
  std::function<void(Address, cpu::Access)> hit_listener_;
  bool call_is_pending_ = false;
  bool polling_ = false;
  sc_core::sc_event line_lost_;

  unsigned activity_ = OLDIRON_IDLE;
  Picoseconds accounted_until_ = 0;
  std::array<Picoseconds, OLDIRON_IDLE + 1> activity_times_{};
  std::array<Picoseconds, OLDIRON_IDLE + 1> activity_stalls_{};
  Picoseconds held_up_ = 0;
  Picoseconds stalled_ = 0;
  Picoseconds queued_ = 0;
  Picoseconds in_kernel_ = 0;
  Picoseconds interrupts_counted_ = 0;
  std::uint64_t spun_clocks_ = 0;
  std::uint64_t passed_fetches_ = 0;
  std::uint64_t passed_reads_ = 0;
  std::uint64_t passed_writes_ = 0;
  std::uint64_t system_calls_ = 0;
  std::uint64_t thread_switches_ = 0;
};

}  // namespace oldiron::os
