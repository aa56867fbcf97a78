#pragma once

#include <csetjmp>
#include <deque>
#include <exception>
#include <vector>

#include "platforms/processor/pacer.hpp"
#include "platforms/processor/poller.hpp"

namespace oldiron::os {

// Paces a processor whose memory others use.
//
// The reference is lockstep: the processor synchronizes before each block and each access. But most
// accesses are hits that nobody else could notice. So after each synchronization the core takes a
// checkpoint and runs ahead, until it needs the memory system. It then waits for that time to come.
//
// If meanwhile someone claims memory that it has used since the checkpoint, it is rewound, and
// replays up to the present. Either way it does just what it would have done in
// lockstep.
class SharedPacer final : public Pacer {
 public:
  explicit SharedPacer(const Parts& parts);

  cpu::Trap run() override;
  void synchronize(std::uint64_t clock) override;
  std::uint64_t extend_limit(std::uint64_t clock) override;
  void change_activity(unsigned activity, std::uint64_t clock) override;
  void hold_up(Picoseconds time) override;
  void before_outside_access(Address start, std::uint64_t bytes, bool writes) override;

 private:
  // It delays all that the processor does after this moment.
  struct Hold {
    Moment from;
    Picoseconds length;
  };
  struct ActivityChange {
    unsigned activity;
    std::uint64_t clock;
  };

  cpu::Trap run_core();
  void renew_limit(std::uint64_t clock) override;
  std::uint64_t limit_from(std::uint64_t clock, std::uint64_t lead) const;
  std::uint64_t last_clock_passed() const;
  Moment moment_of(std::uint64_t clock) const;
  void count_holds(std::uint64_t clock);
  void commit();
  void settle();
  void rewind(std::uint64_t margin);
  void interrupt();

  Poller poller_;
  std::uint64_t longest_lead_;  // in clocks; 0 in lockstep
  std::uint64_t lead_;          // shorter while rewinds are frequent
  bool has_skipped_polls_ = false;
  bool is_rewound_ = false;
  bool is_replaying_ = false;
  // A replay runs ahead again up to this clock, which is `margin_` before the present.
  std::uint64_t replay_limit_ = 0;
  std::uint64_t margin_ = 0;
  bool is_interrupted_ = false;
  std::deque<Hold> holds_;
  std::vector<ActivityChange> changes_ahead_;
  std::exception_ptr fault_;
  std::jmp_buf restart_{};
};

}  // namespace oldiron::os
