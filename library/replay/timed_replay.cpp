#include "library/replay/timed_replay.hpp"

#include <cstdlib>
#include <deque>

#include "platforms/catalog.hpp"
#include "platforms/kernel/task.hpp"

namespace oldiron::replay {
namespace {

// Deals a trace out to its processors. To keep memory flat it holds a limited number of
// references, so a processor whose next one is further on waits for the others.
class Dealer {
 public:
  Dealer(TraceReader reader, unsigned procs) : reader_(std::move(reader)), hands_(procs) {}

  // From the processor's task. Nothing at the end.
  std::optional<TraceEntry> next(unsigned processor) {
    while (held_ < most_held && !ended_) deal();
    Hand& hand = hands_[processor];
    while (hand.references.empty()) {
      if (ended_) return std::nullopt;
      hand.changed.wait();
    }
    const TraceEntry reference = hand.references.front();
    hand.references.pop_front();
    --held_;
    return reference;
  }

  unsigned processors_seen() const { return processors_seen_; }

 private:
  static constexpr std::size_t most_held = 1U << 18U;

  struct Hand {
    std::deque<TraceEntry> references;
    Wakeup changed;
  };

  // One at a time, so that the timing does not depend on how the text falls into blocks.
  void deal() {
    if (batch_.empty()) batch_ = reader_.next_batch();
    ended_ = batch_.empty();
    if (ended_) {
      for (Hand& hand : hands_) hand.changed.notify();
      return;
    }
    const TraceEntry& reference = batch_.front();
    batch_ = batch_.subspan(1);
    Hand& hand = hands_[reference.processor];
    if (hand.references.empty()) hand.changed.notify();
    hand.references.push_back(reference);
    processors_seen_ = std::max(processors_seen_, reference.processor + 1);
    ++held_;
  }

  TraceReader reader_;
  std::span<const TraceEntry> batch_;
  std::deque<Hand> hands_;
  std::size_t held_ = 0;
  unsigned processors_seen_ = 1;
  bool ended_ = false;
};

// One file for each processor, or one stream for all.
class DealtTrace final : public ReferenceSource {
 public:
  // A stream cannot be read twice to count its processors, and idle ones change no timing.
  explicit DealtTrace(const Replay& replay)
      : own_files_(replay.has_file_per_processor()),
        counts_processors_(!replay.procs && !own_files_),
        most_(replay.procs.value_or(own_files_ ? static_cast<unsigned>(replay.files.size())
                                               : replay.machine.most_processors)) {
    if (!own_files_) {
      dealers_.emplace_back(TraceReader(replay.files, replay.format, most_), most_);
      return;
    }
    for (const std::string& file : replay.files)
      dealers_.emplace_back(TraceReader({file}, replay.format, 1), 1);
  }

  unsigned most_processors() const override { return most_; }
  unsigned processors() const override {
    return counts_processors_ ? dealers_[0].processors_seen() : most_;
  }
  std::optional<TraceEntry> next(unsigned processor) override {
    if (!own_files_) return dealers_[0].next(processor);
    return processor < dealers_.size() ? dealers_[processor].next(0) : std::nullopt;
  }

 private:
  bool own_files_;
  bool counts_processors_;
  unsigned most_;
  std::deque<Dealer> dealers_;
};

}  // namespace

Record run_on_timed_bus(const Replay& replay) {
  ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
  DealtTrace trace(replay);
  return machine_model(replay.machine.base)
      .replay_references(replay.machine.settings, replay.seed, trace);
}

}  // namespace oldiron::replay
