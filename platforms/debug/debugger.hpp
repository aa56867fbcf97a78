#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "platforms/debug/session.hpp"
#include "platforms/kernel/supervisor.hpp"

namespace oldiron::debug {

// Decides where a run stops for gdb. It is called before each instruction, and serves gdb from
// within that call: no block is split and SystemC never learns of a stop, so no timing changes.
//
// gdb steps over a breakpoint with the other threads held, but a timed machine cannot hold them.
// If one of them reaches a stop before that step has ended, the machine halts there all the same,
// and gdb is shown a preview of the step's end. It then resumes all, and hears of the real stop.
class Debugger final {
 public:
  // Throws InputError.
  Debugger(const RunRequest& request, Supervisor& supervisor, std::uint16_t port);
  Debugger(const Debugger&) = delete;
  Debugger& operator=(const Debugger&) = delete;

  // Before the machine is built.
  void listen(Probes& probes);
  void wait_for_gdb();
  // While the machine still exists: a deadlock or the time limit can be inspected.
  void report_ending(const Record& record);

 private:
  // A step of one thread alone.
  struct LoneStep {
    Address from = 0;  // gdb has lifted any breakpoint here, but the others must not miss it
    Preview end;
  };

  void faulted(const cpu::Core& core, const std::string& cause);
  bool goes_on_at(cpu::Core& core, Address address);
  bool was_shown_here(ThreadId thread, Address address);
  bool is_interrupted();
  void halt(ThreadId thread, Address address, bool stepped);
  bool ends_call_from_gdb(ThreadId thread, cpu::Core& core, Address address);
  bool preview_lone_step();
  void stop(const Stop& stop);
  bool stands_at_breakpoint(ThreadId thread) const;
  ThreadId thread_within_breakpoint() const;
  void begin_step(ThreadId thread);
  bool is_breakpoint(Address address) const { return target_.breakpoints.contains(address); }
  bool is_resumed(ThreadId thread) const { return resume_.only == 0 || resume_.only == thread; }

  Supervisor& supervisor_;
  std::string executable_;
  Connection connection_;
  Target target_;
  Session session_;

  bool started_ = false;
  bool interrupted_ = false;
  std::optional<Signal> fault_;
  Resume resume_;
  std::optional<LoneStep> lone_step_;
  ThreadId unfinished_step_ = 0;       // which gdb will take up again after a lone step of another
  std::optional<Address> step_start_;  // if the stepping thread has yet to get there
  std::map<ThreadId, Address> last_begun_;
  std::uint32_t instructions_ = 0;
  std::chrono::steady_clock::time_point next_look_;
};

}  // namespace oldiron::debug
