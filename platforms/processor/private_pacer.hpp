#pragma once

#include "platforms/processor/crew.hpp"
#include "platforms/processor/pacer.hpp"
#include "platforms/processor/poller.hpp"

namespace oldiron::os {

// Paces a processor whose memory nobody else uses. It runs in slices, each from one call to the
// next, and its board's interrupts delay it afterwards.
//
// A slice counts as done the moment it begins. So another host thread can run it, as long as it is
// over before anyone looks at the processor or its memory.
class PrivatePacer final : public Pacer, private Crew::Slice {
 public:
  explicit PrivatePacer(const Parts& parts);

  cpu::Trap run() override;
  void synchronize(std::uint64_t clock) override;
  std::uint64_t extend_limit(std::uint64_t clock) override;
  void resume() override;

 private:
  bool execute(cpu::CodeCache& code, std::uint64_t clocks) override;
  void renew_limit(std::uint64_t clock) override;
  void join_crew();
  void execute_with_crew();
  bool may_call_early(cpu::Trap trap) const;
  Picoseconds uncounted_interrupts() const;

  Poller poller_;
  Picoseconds horizon_ = 0;
  std::uint64_t limit_ = 0;               // the core's clock at that time
  std::atomic<Picoseconds> reached_ = 0;  // the slice ends no earlier
  cpu::Trap trap_;
  std::exception_ptr failure_;
  bool has_joined_crew_ = false;
  Picoseconds interrupts_counted_ = 0;
};

}  // namespace oldiron::os
