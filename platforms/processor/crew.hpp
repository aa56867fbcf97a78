#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <thread>
#include <vector>

#include "platforms/cpu/code_cache.hpp"

namespace oldiron::os {

// Host threads that run slices of processors' code for the agenda's thread, which alone calls these
// functions. Each has a code cache of its own, so that they share nothing that changes.
class Crew {
 public:
  static constexpr std::uint64_t all_clocks = UINT32_MAX;

  class Slice {
   public:
    virtual ~Slice() = default;
    // Goes on for about so many clocks at most. Returns whether it is over. Must not throw.
    virtual bool execute(cpu::CodeCache& code, std::uint64_t clocks) = 0;

   private:
    friend class Crew;
    enum State : std::uint8_t { done, offered, taken };
    std::atomic<State> state_ = done;
  };

  // `threads` counts the agenda's, whose code cache is `code`. Slices must outlive the crew.
  Crew(unsigned threads, cpu::CodeCache& code);
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  ~Crew();

  void offer(Slice& slice);
  // Takes an offer back for so many clocks, and renews it unless the slice is then over. If another
  // thread has it, this is finish(). Returns whether it is over.
  bool advance(Slice& slice, std::uint64_t clocks);
  // Returns once it is over, if it was offered. Meanwhile this thread runs slices too.
  void finish(Slice& slice) {
    if (slice.state_.load(std::memory_order_acquire) != Slice::done) help_until_done(slice);
  }

 private:
  static constexpr std::size_t cache_line = 64;
  static constexpr std::uint32_t places = 1024;

  static bool take(Slice& slice);
  static bool try_to_run(Slice& slice, cpu::CodeCache& code);
  bool run_oldest(cpu::CodeCache& code);
  void help_until_done(Slice& slice);
  void work(cpu::CodeCache& code);

  cpu::CodeCache& code_;
  // A ring of offers. One that is overwritten is run by the agenda's thread when it is needed.
  std::vector<std::atomic<Slice*>> offers_{places};
  alignas(cache_line) std::atomic<std::uint32_t> offered_ = 0;
  alignas(cache_line) std::atomic<std::uint32_t> taken_ = 0;
  alignas(cache_line) std::atomic<unsigned> sleepers_ = 0;
  std::atomic<unsigned> alarm_ = 0;
  std::atomic<bool> is_over_ = false;
  std::vector<std::unique_ptr<cpu::CodeCache>> caches_;
  std::vector<std::jthread> workers_;
};

}  // namespace oldiron::os
