#include "library/replay/replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <filesystem>

#include "base/child_process.hpp"
#include "include/oldiron/error.hpp"
#include "library/replay/timed_replay.hpp"
#include "platforms/cache/coherent_cache.hpp"
#include "platforms/cache/configuration.hpp"
#include "platforms/catalog.hpp"
#include "platforms/parts.hpp"

namespace oldiron::replay {
namespace {

using cache::Transaction;

// Caches on a bus that takes no time: each reference is over before the next begins.
class AtomicBus {
 public:
  explicit AtomicBus(const Replay& replay)
      : replay_(replay),
        geometry_(cache::geometry_of(replay.machine.settings, "cache")),
        classifier_(geometry_) {
    grow_to(replay.procs.value_or(1));
  }

  void access(const TraceEntry& reference) {
    if (reference.processor >= caches_.size()) grow_to(reference.processor + 1);
    cache::CoherentCache& own = caches_[reference.processor];
    const cache::Address address = reference.value;
    const cache::Use use =
        reference.kind == TraceEntry::write ? cache::Use::write : cache::Use::read;
    for (Transaction needed = own.use(address, use); needed != Transaction::none;) {
      cache::SnoopResult others;
      for (cache::CoherentCache& other : caches_) {
        if (&other != &own) other.snoop(address, needed, others);
      }
      needed = own.follow_up(address, use, others);
      own.complete(address, use, others);
    }
  }

  void fill_in(Record& record) const {
    record.procs = static_cast<unsigned>(caches_.size());
    for (unsigned i = 0; i < record.procs; ++i) {
      add_counters(record.counters, "cache", caches_[i].counters());
      add_counters(record.counters, fmt::format("caches.{}", i), caches_[i].counters());
    }
    classifier_.add_counters_to(record.counters);
  }

 private:
  // An empty cache affects no other, so it can join when the trace first names it.
  void grow_to(unsigned count) {
    const Settings& settings = replay_.machine.settings;
    check_cache_lines(settings, count);
    for (auto index = static_cast<unsigned>(caches_.size()); index < count; ++index) {
      caches_.emplace_back(geometry_, cache::protocol_named(settings.text("cache.protocol")),
                           cache::replacement_of(settings, replay_.seed, index));
      if (replay_.classifies()) caches_.back().report_to(classifier_);
    }
  }

  const Replay& replay_;
  cache::Geometry geometry_;
  cache::MissClassifier classifier_;
  std::vector<cache::CoherentCache> caches_;
};

// Without a bus to time, a trace may have more processors than the machine had.
unsigned most_processors(const Replay& replay) {
  return replay.is_timed() ? replay.machine.most_processors : 1024;
}

Record run_in_file_order(const Replay& replay) {
  AtomicBus bus(replay);
  TraceReader reader(replay.files, replay.format, replay.procs.value_or(most_processors(replay)));
  for (auto batch = reader.next_batch(); !batch.empty(); batch = reader.next_batch()) {
    for (const TraceEntry& reference : batch) bus.access(reference);
  }
  Record record;
  bus.fill_in(record);
  return record;
}

void check(const Replay& replay) {
  if (machine_model(replay.machine.base).replay_references == nullptr) {
    throw InputError(fmt::format("{} has no snooping caches: memory references need {}",
                                 replay.machine.name,
                                 fmt::join(machines_with_snooping_caches(), " or ")));
  }
  cache::check_geometry(replay.machine.settings, "cache");
  if (replay.procs > most_processors(replay)) {
    throw InputError(fmt::format("--procs cannot be {}: this replay takes 1 to {} processors",
                                 replay.procs.value_or(0), most_processors(replay)));
  }
  check_cache_lines(replay.machine.settings, replay.procs.value_or(1));
  const unsigned procs = replay.procs.value_or(most_processors(replay));
  if (replay.has_file_per_processor() && replay.files.size() > procs) {
    throw InputError(fmt::format("cs4223 has one file a processor: {} files are too many for {}",
                                 replay.files.size(), procs));
  }
  if (std::ranges::count(replay.files, "-") > 1) throw InputError("stdin can be read only once");
}

}  // namespace

Record run(const Replay& replay) {
  check(replay);
  const auto started = std::chrono::steady_clock::now();
  // SystemC elaborates once in a process.
  const ChildWork timed = [&] { return Answer{to_json(run_on_timed_bus(replay))}; };
  Record record =
      replay.is_timed() ? record_from_json(run_in_child(timed)[0]) : run_in_file_order(replay);
  for (unsigned i = 0; i < record.procs; ++i)
    record.counters[fmt::format("caches.{}.cache", i)] = i;
  record.machine = replay.machine.name;
  record.seed = replay.seed;
  record.set_settings(replay.machine.settings);
  record.program = "replay";
  record.origin = {"replay", replay.machine.base};
  for (const std::filesystem::path file : replay.files) {
    record.arguments.push_back(file.filename().string());
  }
  record.ending = "exit";
  record.whole_run_seconds = record.seconds;
  record.host_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return record;
}

}  // namespace oldiron::replay
