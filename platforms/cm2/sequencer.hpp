#pragma once

#include <tlm_utils/passthrough_target_socket.h>

#include <vector>

#include "platforms/cm2/paris.hpp"
#include "platforms/kernel/systemc.hpp"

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

// Takes Paris instructions from the front end's queue, one after another. The front end can learn
// of the array only by waiting for the queue to drain, so each instruction is carried out as it is
// queued, which also names the right line for an error, and the queue holds just its finishing
// time.
class Sequencer : public sc_core::sc_module {
 public:
  // The data is an Instruction, whose code is replaced by the answer. The delay grows by the time
  // for which the front end is held up.
  tlm_utils::passthrough_target_socket<Sequencer> front_end{"front_end"};

  Sequencer(const sc_core::sc_module_name& name, Paris& paris, Picoseconds period,
            unsigned queue_length);

  Picoseconds drained_at() const { return drained_at_; }
  Picoseconds busy_time() const { return paris_.meter().total() * period_; }
  ArrayCounters counters() const;

 private:
  void accept(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay);
  void tell_timeline(const Instruction& call, Picoseconds start);

  Paris& paris_;
  Picoseconds period_;
  std::vector<Picoseconds> finishing_times_;  // of the latest instructions, in a ring
  std::size_t oldest_ = 0;
  std::uint64_t calls_ = 0;
  Picoseconds drained_at_ = 0;
  RouterCounters traced_;  // as they were after the last instruction
};

}  // namespace oldiron::cm2
