#include "library/replay/timed_replay.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <deque>

#include "include/oldiron/error.hpp"
#include "platforms/cache/configuration.hpp"
#include "platforms/symmetry/configuration.hpp"
#include "platforms/symmetry/memory.hpp"
#include "platforms/symmetry/snooping_cache.hpp"

namespace oldiron::replay {
namespace {

// Deals a trace out to its processors. To keep memory flat it holds a limited number of
// references, so a processor whose next one is further on waits for the others.
class Dealer {
 public:
  Dealer(TraceReader reader, unsigned procs) : reader_(std::move(reader)), hands_(procs) {}

  // From a SystemC thread. Nothing at the end.
  std::optional<TraceEntry> next(unsigned processor) {
    while (held_ < most_held && !ended_) deal();
    Hand& hand = hands_[processor];
    while (hand.references.empty()) {
      if (ended_) return std::nullopt;
      sc_core::wait(hand.changed);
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
    sc_core::sc_event changed;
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

struct PlayerCounters {
  std::uint64_t clocks = 0;
  std::uint64_t compute_clocks = 0;
  std::uint64_t stall_ns = 0;
  std::uint64_t queued_ns = 0;

  static std::vector<CounterField<PlayerCounters>> fields() {
    using C = PlayerCounters;
    return {{&C::clocks, "clocks", "clocks", "one for each reference, and those of computing"},
            {&C::compute_clocks, "compute_clocks", "clocks", "of computing"},
            {&C::stall_ns, "stall_ns", "ns", "stalled for memory, as on an idle machine"},
            {&C::queued_ns, "queued_ns", "ns", "stalled further, behind other traffic"}};
  }
};

// Stands in for a processor, in front of its cache. A reference takes one clock and its stall.
class Player : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Player);
  Player(const sc_core::sc_module_name& name, const Replay& replay, unsigned index, Dealer* dealer,
         std::string& error)
      : sc_module(name),
        cache_("cache", cache::geometry_of(replay.machine.settings, "cache"),
               cache::protocol_named(replay.machine.settings.text("cache.protocol")), filter_,
               cache::replacement_of(replay.machine.settings, replay.seed, index)),
        period_(from_seconds(1 / replay.machine.settings.number("cpu.clock"))),
        hand_(replay.has_file_per_processor() ? 0 : index),
        dealer_(dealer),
        error_(error) {
    socket_.bind(cache_.processor_side);
    SC_THREAD(play);
    set_stack_size(1U << 20U);
  }

  symmetry::SnoopingCache& cache() { return cache_; }
  PlayerCounters counters() const {
    return {clocks_, compute_clocks_, (stalled_ - queued_) / nanosecond, queued_ / nanosecond};
  }
  Picoseconds time() const { return time_; }

 private:
  void play() {
    try {
      while (dealer_ != nullptr && error_.empty()) {
        const std::optional<TraceEntry> reference = dealer_->next(hand_);
        if (!reference) break;
        perform(*reference);
      }
    } catch (const InputError& error) {
      error_ = error.what();
    }
  }

  void perform(const TraceEntry& reference) {
    time_ = std::max(time_, simulated_now());
    const bool computes = reference.kind == TraceEntry::compute;
    const std::uint64_t clocks = computes ? reference.value : 1;
    clocks_ += clocks;
    time_ += clocks * period_;
    if (time_ > end_of_time) throw InputError("the trace runs for more than 100 emulated days");
    if (computes) {
      compute_clocks_ += clocks;
      return;
    }
    // Staying ahead is exact while nothing else is due.
    sc_core::sc_time delay = to_sc_time(time_ - simulated_now());
    if (delay >= sc_core::sc_time_to_pending_activity()) {
      wait(std::exchange(delay, sc_core::SC_ZERO_TIME));
    }
    payload_.set_address(reference.value);
    payload_.set_command(reference.kind == TraceEntry::write ? tlm::TLM_WRITE_COMMAND
                                                             : tlm::TLM_READ_COMMAND);
    payload_.extension.queued = 0;
    socket_->b_transport(payload_, delay);
    const Picoseconds stall = simulated_now() + delay.value() - time_;
    stalled_ += stall;
    queued_ += payload_.extension.queued;
    time_ += stall;
  }

  cpu::HitFilter filter_{8, 1};  // never asked: every reference goes to the cache
  symmetry::SnoopingCache cache_;
  tlm_utils::simple_initiator_socket<Player> socket_{"socket"};
  PayloadWith<AccessDetails> payload_;
  Picoseconds period_;
  unsigned hand_;
  Dealer* dealer_;  // null if it has no file
  std::string& error_;
  Picoseconds time_ = 0;
  Picoseconds stalled_ = 0;
  Picoseconds queued_ = 0;
  std::uint64_t clocks_ = 0;
  std::uint64_t compute_clocks_ = 0;
};

}  // namespace

Record run_on_timed_bus(const Replay& replay) {
  ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
  const Settings& settings = replay.machine.settings;
  const bool own_files = replay.has_file_per_processor();
  // A stream cannot be read twice to count its processors, and idle ones change no timing.
  const unsigned built = replay.procs.value_or(
      own_files ? static_cast<unsigned>(replay.files.size()) : replay.machine.most_processors);
  std::deque<Dealer> dealers;
  if (own_files) {
    for (const std::string& file : replay.files) {
      dealers.emplace_back(TraceReader({file}, replay.format, 1), 1);
    }
  } else {
    dealers.emplace_back(TraceReader(replay.files, replay.format, built), built);
  }
  symmetry::Bus bus("bus", symmetry::bus_config(settings));
  symmetry::Memory memory("memory", from_seconds(settings.number("memory.latency")));
  bus.memory.bind(memory.socket);
  cache::MissClassifier classifier(cache::geometry_of(settings, "cache"));
  std::deque<Player> players;
  std::string error;
  for (unsigned i = 0; i < built; ++i) {
    const std::size_t source = own_files ? i : 0;
    Player& player =
        players.emplace_back(fmt::format("player_{}", i).c_str(), replay, i,
                             source < dealers.size() ? &dealers[source] : nullptr, error);
    player.cache().connect(bus);
    if (replay.classifies()) player.cache().tags().report_to(classifier);
  }
  sc_core::sc_start();
  if (!error.empty()) throw InputError(error);

  Record record;
  record.procs = replay.procs || own_files ? built : dealers[0].processors_seen();
  add_counters(record.counters, "bus", bus.counters());
  for (unsigned i = 0; i < record.procs; ++i) {
    record.seconds = std::max(record.seconds, to_seconds(players[i].time()));
    for (const std::string& group : {std::string("cache"), fmt::format("caches.{}", i)}) {
      add_counters(record.counters, group, players[i].cache().counters());
      if (replay.classifies()) add_counters(record.counters, group, classifier.counters(i));
    }
    add_counters(record.counters, "cpu", players[i].counters());
    add_counters(record.counters, fmt::format("processors.{}", i), players[i].counters());
  }
  return record;
}

}  // namespace oldiron::replay
