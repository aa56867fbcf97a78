#pragma once

#include <array>
#include <map>
#include <unordered_map>

#include "library/observe/call_stack.hpp"
#include "library/observe/profile.hpp"
#include "platforms/os/symbols.hpp"
#include "platforms/processor/processor.hpp"

namespace oldiron::observing {

// Charges each instruction with all that passes between its start and the next one's.
class Profiler {
 public:
  Profiler(const os::Symbols& symbols, bool shares_memory);

  void add_processor(const os::Processor& processor);
  // Forgets all so far.
  void begin_timed_region();
  // Outside the timed region calls and allocations are still followed.
  void set_counting(bool counting) { counting_ = counting; }

  void begin_instruction(unsigned processor, const cpu::Op& op);
  void refer(unsigned processor, const MemoryReference& reference);
  void spin(unsigned processor, std::uint64_t clocks);

  const Profile& finish();

 private:
  struct Track {
    const os::Processor& processor;
    CallStack* stack = nullptr;
    const os::Thread* thread = nullptr;
    Costs* instruction = nullptr;
    std::uint64_t clock = 0;  // at its start
    Picoseconds time = 0;
    Costs fetch;  // which the next instruction has waited for
  };
  // Where an allocator has its size on the stack; calloc's is a product.
  struct Allocator {
    unsigned size_argument;
    bool times_next;
  };

  void charge(Track& track, const Costs& costs) const;
  void follow_calls(Track& track, Address address);
  void leave_frame(CallStack& stack, Address result);
  void note_line(const Track& track, const MemoryReference& reference, const Costs& costs);
  void find_owner(Address address, Line::Word& word) const;

  bool shares_memory_;
  bool counting_ = true;
  std::unordered_map<Address, Allocator> allocators_;
  std::vector<Track> tracks_;
  std::unordered_map<const os::Thread*, CallStack> stacks_;
  std::map<Address, HeapBlock> heap_;  // by start; a block stays until another takes its place
  Profile profile_;
};

}  // namespace oldiron::observing
