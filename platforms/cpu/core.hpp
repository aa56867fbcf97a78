#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "platforms/cpu/block.hpp"
#include "platforms/cpu/code_cache.hpp"
#include "platforms/cpu/hit_filter.hpp"
#include "platforms/cpu/journal.hpp"
#include "platforms/cpu/registers.hpp"

namespace oldiron::cpu {

// What a core needs from the machine around it. `clock` is the core's own count at that moment.
class Port {
 public:
  virtual ~Port() = default;
  // An access that the hit filter did not pass. Returns once the bytes may be used, which may be
  // after other processors have run. Throws Fault if they may not.
  virtual void access(std::uint32_t address, std::uint32_t size, Access kind,
                      std::uint64_t clock) = 0;
  // Before each access of a core that is in step.
  virtual void synchronize(std::uint64_t /*clock*/) {}
  // A hit that the filter has hidden.
  virtual void observe_hit(std::uint32_t /*address*/, Access /*kind*/, std::uint64_t /*clock*/) {}
  // If the code announces its instructions. False if the thread has been sent to the core's eip.
  virtual bool begin_instruction(const Op& /*op*/) { return true; }
  // The bytes of one instruction outside the program's text. Throws Fault if there are none.
  virtual std::span<const std::byte> code_at(std::uint32_t address) = 0;
  // A string instruction has reached the limit given to Core::run. Returns a new one.
  virtual std::uint64_t extend_limit(std::uint64_t clock) = 0;
  virtual void change_activity(unsigned activity, std::uint64_t clock) = 0;
  // A simulator's mark, whose values are in the registers and the memory at this moment.
  virtual void mark_progress(const Op& /*mark*/, std::uint64_t /*clock*/) {}
};

// The core stops after every turn of a poll loop. `polling` says that further turns will be the
// same, and all hits, until the filter loses a line.
struct Trap {
  enum Kind : std::uint8_t { none, system_call, machine_call, read_timestamp, polled, polling };
  Kind kind = none;
  std::uint32_t number = 0;  // of a machine call
};

struct CoreCounters {
  std::uint64_t clocks = 0;
  std::uint64_t substituted = 0;
  // Native code adds to these four at once.
  std::uint64_t instructions = 0;
  std::uint64_t fetches = 0;
  std::uint64_t reads = 0;
  std::uint64_t writes = 0;

  CoreCounters operator-(const CoreCounters& earlier) const {
    return {clocks - earlier.clocks,
            substituted - earlier.substituted,
            instructions - earlier.instructions,
            fetches - earlier.fetches,
            reads - earlier.reads,
            writes - earlier.writes};
  }
  // With `times` repeats of `each` added.
  CoreCounters plus(std::uint64_t times, const CoreCounters& each) const {
    return {clocks + times * each.clocks,
            substituted + times * each.substituted,
            instructions + times * each.instructions,
            fetches + times * each.fetches,
            reads + times * each.reads,
            writes + times * each.writes};
  }
};

// An 80386 and 80387 in user mode. Its clock counts execution alone: the port keeps the stalls.
class Core {
 public:
  // `memory` is the host's view of the whole 32-bit address space.
  // Fetches use `filter` too, unless there is an instruction cache with a filter of its own.
  Core(std::byte* memory, CodeCache& code, HitFilter filter, Port& port,
       HitFilter* fetch_filter = nullptr);
  Core(const Core&) = delete;
  Core& operator=(const Core&) = delete;

  Registers registers;

  // Runs whole blocks until the clock reaches `limit` or the guest traps. Throws Fault.
  Trap run(std::uint64_t limit);
  Trap last_trap() const { return trap_; }
  // Between two runs: a twin of its first code cache, for the host thread that makes the next.
  void use(CodeCache& code) { code_ = &code; }

  // A core that shares its memory is either in step or ahead. In step, each access first lets the
  // port synchronize. Ahead, it keeps a journal of its hits, so that it can be rewound.
  bool shares_memory() const { return stride_ != Stride::alone; }
  bool is_ahead() const { return stride_ == Stride::ahead; }
  // What it has done so far stands.
  void go_in_step() {
    stride_ = Stride::in_step;
    filter_.hide_grants();
  }
  // It takes a checkpoint before its next instruction, and is ahead from there on.
  void run_ahead() { stride_ = Stride::before_checkpoint; }
  // Back to the checkpoint, in step. The run that is under way must be abandoned; the next one goes
  // on from there.
  void rewind();
  bool is_rewound_into_block() const { return rewound_to_ != nullptr; }
  const Journal& journal() const { return journal_; }

  // After a polling trap: what one turn takes, and a way to pass over turns.
  const CoreCounters& poll_turn() const { return poll_turn_; }
  void skip_poll_turns(std::uint64_t turns) { counters_ = counters_.plus(turns, poll_turn_); }

  // For the port, when a stall has made the limit out of date.
  std::uint64_t limit() const { return limit_; }
  void set_limit(std::uint64_t limit) { limit_ = limit; }

  // The registers, with eip at the instruction under way if the core is stalled or has faulted.
  Registers snapshot() const;
  // The coprocessor works on while the integer unit waits for something else.
  bool coprocessor_is_busy_at(std::uint64_t clock) const { return fpu_ready_ > clock; }
  void waited(std::uint64_t clocks) { fpu_ready_ -= std::min(fpu_ready_, clocks); }

  std::uint64_t clock() const { return counters_.clocks; }
  std::uint64_t clock_at(const Op& op) const { return counters_.clocks - op.clocks_to_end; }
  const CoreCounters& counters() const { return counters_; }
  HitFilter& filter() { return filter_; }
  const HitFilter& filter() const { return filter_; }
  HitFilter& fetch_filter() { return fetch_filter_; }

  // The rest is for the instruction semantics.

  // The host's view of up to 4 bytes, once the memory system has let the access through.
  template <Access Kind>
  [[gnu::always_inline]] std::byte* reach(const Op& op, std::uint32_t address, std::uint32_t size) {
    ++(Kind == Access::write ? counters_.writes : counters_.reads);
    if (!filter_.hits<Kind>(address, size)) [[unlikely]] {
      access_through_port(op, address, size, Kind);
    }
    if (is_ahead()) note_hit<Kind>(address);
    return memory_ + address;
  }

  // Between two instructions of a block, or two elements of a string.
  void before(const Op& next) {
    if (stride_ == Stride::before_checkpoint) [[unlikely]] {
      take_checkpoint(&next);
    }
  }

  // A wider operand moves 4 bytes at a time.
  template <Access Kind>
  std::byte* reach_wide(const Op& op, std::uint32_t address, std::uint32_t size) {
    for (std::uint32_t done = 0; done < size; done += 4) {
      reach<Kind>(op, address + done, std::min(size - done, 4U));
    }
    return memory_ + address;
  }

  // How many of a string's next elements, upwards, will be hits in one line before the limit.
  template <Access Kind>
  std::uint32_t hits_in_a_row(const Op& op, std::uint32_t address, std::uint32_t size) const {
    if (!filter_.hits<Kind>(address, size)) return 0;
    const std::uint32_t in_line =
        (filter_.line_of(address) + filter_.line_bytes() - address) / size;
    return clock_at(op) + std::uint64_t{in_line} * op.step_clocks < limit_ ? in_line : 0;
  }
  // For those: the host's view of them.
  template <Access Kind>
  std::byte* reach_hits(std::uint32_t address, std::uint32_t size, std::uint32_t count) {
    (Kind == Access::write ? counters_.writes : counters_.reads) += count;
    for (std::uint32_t word = address & ~3U; is_ahead() && word < address + size * count; word += 4)
      note_hit<Kind>(word);
    return memory_ + address;
  }

  void charge_steps(const Op& op, std::uint32_t steps) {
    counters_.clocks += std::uint64_t{op.step_clocks} * steps;
  }

  void start_coprocessor(const Op& op) {
    const std::uint64_t now = clock_at(op);
    const std::uint64_t start = std::max(now, fpu_ready_);
    counters_.clocks += start - now;
    fpu_ready_ = start + op.step_clocks;
  }

  void keep_within_limit(const Op& op) {
    if (clock_at(op) >= limit_) {
      under_way_ = &op;
      limit_ = port_.extend_limit(clock_at(op));
    }
    before(op);
  }

  void change_activity(const Op& op, unsigned activity) {
    port_.change_activity(activity, clock_at(op));
  }

  bool begin_instruction(const Op& op) { return port_.begin_instruction(op); }
  void mark_progress(const Op& op) { port_.mark_progress(op, clock_at(op)); }

  std::uint32_t block_end() const { return block_->end; }
  const Block* fall_through() { return follow(block_->fall_through, block_->end); }
  const Block* jump(std::uint32_t target) { return land(follow(block_->jump_target, target)); }
  const Block* jump_indirect(std::uint32_t target) {
    registers.eip = target;
    return land(code_->find(target));
  }
  const Block* trap(Trap trap) {
    trap_ = trap;
    registers.eip = block_->end;
    return nullptr;
  }

  const Block* poll_again(const Block* loop);

  [[noreturn]] void fault(const Op& op, const char* cause);
  [[noreturn]] void fault_illegal(const Op& op);

 private:
  enum class Stride : std::uint8_t { alone, in_step, before_checkpoint, ahead };

  struct Checkpoint {
    Registers registers;
    CoreCounters counters;
    std::uint64_t fpu_ready = 0;
    const Block* block = nullptr;
    const Op* op = nullptr;  // null between blocks
    bool jumped_outside_text = false;
  };

  template <Access Kind>
  void note_hit(std::uint32_t address) {
    if constexpr (Kind == Access::write) {
      journal_.note_write(address, memory_);
      if (journal_.is_full()) limit_ = 0;
    } else {
      journal_.note_read(address);
    }
  }
  [[gnu::noinline]] void take_checkpoint(const Op* next);

  const Block* follow(const Block*& link, std::uint32_t address) {
    if (link != nullptr) [[likely]] {
      return link;
    }
    registers.eip = address;
    return link = code_->find(address);
  }

  const Block* land(const Block* target) {
    if (target != nullptr) [[likely]] {
      counters_.clocks += target->after_jump;
    } else {
      jumped_outside_text_ = true;
    }
    return target;
  }

  CoreLayout layout() const;
  const Block* execute(const Block& block);
  const Block* block_at_eip();
  [[gnu::noinline]] void access_through_port(const Op& op, std::uint32_t address,
                                             std::uint32_t size, Access kind);

  HitFilter filter_;
  HitFilter& fetch_filter_;
  const void* fetch_entries_ = fetch_filter_.entries_pointer();
  std::byte* memory_;
  std::uint64_t limit_ = 0;
  std::uint64_t fpu_ready_ = 0;
  CoreCounters counters_;
  const Block* block_ = nullptr;
  const Op* under_way_ = nullptr;
  Trap trap_;
  CoreCounters at_run_start_;
  CoreCounters poll_turn_;
  bool missed_in_this_run_ = false;
  bool jumped_outside_text_ = false;
  Block outside_text_;
  CodeCache* code_;
  Port& port_;
  Stride stride_ = Stride::alone;
  const Op* rewound_to_ = nullptr;
  std::array<std::uint64_t, 6> host_registers_{};  // of the caller of native code
  Checkpoint checkpoint_;
  std::vector<std::uint32_t> restored_;  // the filter's lines, since the checkpoint
  Journal journal_;
};

}  // namespace oldiron::cpu
