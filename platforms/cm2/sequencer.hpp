#pragma once

#include <tlm_utils/passthrough_target_socket.h>

#include <array>
#include <vector>

#include "platforms/cm2/paris.hpp"
#include "platforms/kernel/presentation.hpp"
#include "platforms/kernel/protocol.hpp"
#include "platforms/kernel/timeline.hpp"

namespace oldiron::cm2 {

// The times add up to the whole.
struct ArrayCounters {
  std::uint64_t calls = 0;
  std::uint64_t clocks = 0;
  std::uint64_t overhead_ns = 0;
  std::uint64_t compute_ns = 0;
  std::uint64_t indirect_ns = 0;
  std::uint64_t router_ns = 0;
  std::uint64_t grid_ns = 0;
  std::uint64_t global_ns = 0;
  std::uint64_t idle_ns = 0;

  static std::vector<CounterField<ArrayCounters>> fields();
};

inline constexpr std::array array_shares{
    TimeShare{"compute", "array.compute_ns", "computing"},
    TimeShare{"overhead", "array.overhead_ns", "call overhead"},
    TimeShare{"indirect", "array.indirect_ns", "indirect addressing"},
    TimeShare{"router", "array.router_ns", "router"},
    TimeShare{"grid", "array.grid_ns", "grid and scans"},
    TimeShare{"global", "array.global_ns", "global operations"},
    TimeShare{"array_idle", "array.idle_ns", "array idle", true},
};

// By b_transport. The instruction's code is replaced by the answer, and the delay grows by the time
// for which the front end is held up.
using ParisProtocol = ProtocolOf<Instruction>;

// Takes Paris instructions from the front end's queue, one after another. The front end can learn
// of the array only by waiting for the queue to drain, so each instruction is carried out as it is
// queued, which also names the right line for an error, and the queue holds just its finishing
// time.
class Sequencer : public sc_core::sc_module {
 public:
  tlm_utils::passthrough_target_socket<Sequencer, socket_bits, ParisProtocol> front_end{
      "front_end"};

  Sequencer(const sc_core::sc_module_name& name, Paris& paris, Picoseconds period,
            unsigned queue_length, Timeline timeline);

  Picoseconds drained_at() const { return drained_at_; }
  Picoseconds busy_time() const { return paris_.meter().total() * period_; }
  ArrayCounters counters() const;

 private:
  void accept(Instruction& call, sc_core::sc_time& delay);
  void tell_timeline(const Instruction& call, Picoseconds start);

  Paris& paris_;
  Picoseconds period_;
  Timeline timeline_;
  std::vector<Picoseconds> finishing_times_;  // of the latest instructions, in a ring
  std::size_t oldest_ = 0;
  std::uint64_t calls_ = 0;
  Picoseconds drained_at_ = 0;
  RouterCounters traced_;  // as they were after the last instruction
};

}  // namespace oldiron::cm2
