#include "platforms/symmetry/trace_player.hpp"

#include <fmt/format.h>

#include <deque>

#include "include/oldiron/error.hpp"
#include "platforms/cache/configuration.hpp"
#include "platforms/symmetry/configuration.hpp"
#include "platforms/symmetry/memory.hpp"
#include "platforms/symmetry/snooping_cache.hpp"

namespace oldiron::symmetry {
namespace {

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
  Player(const sc_core::sc_module_name& name, const Settings& settings, std::uint64_t seed,
         unsigned index, ReferenceSource& source)
      : sc_module(name),
        cache_("cache", cache::geometry_of(settings, "cache"),
               cache::protocol_named(settings.text("cache.protocol")), filter_,
               cache::replacement_of(settings, seed, index)),
        period_(from_seconds(1 / settings.number("cpu.clock"))),
        index_(index),
        source_(source),
        task_(rank_of(Turn::processor, index), [this] { play(); }) {
    socket_.bind(cache_.processor_side);
  }

  SnoopingCache& cache() { return cache_; }
  PlayerCounters counters() const {
    return {clocks_, compute_clocks_, (stalled_ - queued_) / nanosecond, queued_ / nanosecond};
  }
  Picoseconds time() const { return time_; }

 private:
  void play() {
    while (const std::optional<TraceEntry> reference = source_.next(index_)) perform(*reference);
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
    task_.wait_until(time_);
    sc_core::sc_time delay;
    MemoryAccess access{reference.value, reference.kind == TraceEntry::write ? cpu::Access::write
                                                                             : cpu::Access::read};
    socket_->b_transport(access, delay);
    const Picoseconds stall = simulated_now() + delay.value() - time_;
    stalled_ += stall;
    queued_ += access.queued;
    time_ += stall;
  }

  cpu::HitFilter filter_{8, 1};  // never asked: every reference goes to the cache
  SnoopingCache cache_;
  tlm_utils::simple_initiator_socket<Player, socket_bits, MemoryProtocol> socket_{"socket"};
  Picoseconds period_;
  unsigned index_;
  ReferenceSource& source_;
  Task task_;
  Picoseconds time_ = 0;
  Picoseconds stalled_ = 0;
  Picoseconds queued_ = 0;
  std::uint64_t clocks_ = 0;
  std::uint64_t compute_clocks_ = 0;
};

}  // namespace

Record replay_references(const Settings& settings, std::uint64_t seed, ReferenceSource& source) {
  const bool classifies = settings.text("cache.classify") != "never";
  Bus bus("bus", bus_config(settings));
  Memory memory("memory", from_seconds(settings.number("memory.latency")));
  bus.memory.bind(memory.socket);
  cache::MissClassifier classifier(cache::geometry_of(settings, "cache"));
  std::deque<Player> players;
  for (unsigned i = 0; i < source.most_processors(); ++i) {
    Player& player =
        players.emplace_back(fmt::format("player_{}", i).c_str(), settings, seed, i, source);
    player.cache().connect(bus);
    if (classifies) player.cache().tags().report_to(classifier);
  }
  Agenda::current().serve_until();

  Record record;
  record.procs = source.processors();
  add_counters(record.counters, "bus", bus.counters());
  for (unsigned i = 0; i < record.procs; ++i) {
    record.seconds = std::max(record.seconds, to_seconds(players[i].time()));
    for (const std::string& group : {std::string("cache"), fmt::format("caches.{}", i)}) {
      add_counters(record.counters, group, players[i].cache().counters());
      if (classifies) add_counters(record.counters, group, classifier.counters(i));
    }
    add_counters(record.counters, "cpu", players[i].counters());
    add_counters(record.counters, fmt::format("processors.{}", i), players[i].counters());
  }
  return record;
}

}  // namespace oldiron::symmetry
