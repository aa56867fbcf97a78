// Hands each instruction and reference to the profiler and the recorder, within the timed region.

#include <fmt/format.h>

#include "base/files.hpp"
#include "library/observe/instruments.hpp"
#include "library/observe/profile_report.hpp"
#include "library/observe/profiler.hpp"
#include "library/observe/reference_recorder.hpp"
#include "platforms/cpu/probe.hpp"

namespace oldiron::observing {
namespace {

class InstructionInstrument final : public Instrument, private os::Observer {
 public:
  explicit InstructionInstrument(Observation observation) : observation_(std::move(observation)) {}

  void attach(const RunRequest& request) override {
    os::observer = this;
    if (!observation_.references_file.empty()) recorder_.emplace(observation_.references_file);
    if (observation_.profile_file.empty() && observation_.callgrind_file.empty()) return;
    profiler_.emplace(symbols_.emplace(request.executable),
                      request.machine.communication == "shared memory");
    cpu::instruction_probe = &probe;
  }

  void finish(const Record& record) override {
    if (recorder_) recorder_->finish();
    if (!profiler_ || !symbols_) return;
    const Profile& profile = profiler_->finish();
    Places places(*symbols_);
    if (const auto& file = observation_.profile_file; !file.empty()) {
      const std::string text = profile_text(profile, places, views_.front().process.memory, record);
      if (file == "-") {
        fmt::print(stderr, "{}\n", text);
      } else {
        write_file(file, text);
      }
    }
    if (!observation_.callgrind_file.empty()) {
      write_file(observation_.callgrind_file, callgrind_text(profile, places, record));
    }
  }

 private:
  static const cpu::Block* probe(cpu::Core& core, const cpu::Op* op) {
    auto& self = static_cast<InstructionInstrument&>(*os::observer);
    // The search for a deadlock tries code on a core of its own.
    if (self.profiler_ && self.is_the_machines(core)) {
      self.follow_region();
      self.profiler_->begin_instruction(self.index_of(core), *op);
    }
    return op[1].run(core, op + 1);
  }

  void add_processor(const os::ProcessorView& view) override {
    indices_[&view.core] = static_cast<unsigned>(views_.size());
    views_.push_back(view);
    if (profiler_) profiler_->add_processor(view);
  }

  bool wants_references() const override { return true; }

  void referred(const cpu::Core& core, const os::MemoryReference& reference) override {
    const bool counts = follow_region();
    const unsigned index = index_of(core);
    if (profiler_) profiler_->refer(index, reference);
    if (recorder_ && counts) recorder_->add(index, views_[index].process.number, reference);
  }

  void repeated_poll(const cpu::Core& core, std::uint64_t turns) override {
    follow_region();
    if (profiler_) profiler_->repeat_poll(index_of(core), turns);
  }

  void spun(const cpu::Core& core, std::uint64_t clocks) override {
    follow_region();
    if (profiler_) profiler_->spin(index_of(core), clocks);
  }

  // Returns whether what happens now counts. All does, until a timed region shows up.
  bool follow_region() {
    const bool timing = views_.front().process.supervisor.is_timing();
    if (timing && !std::exchange(has_region_, true)) {
      if (profiler_) profiler_->begin_timed_region();
      if (recorder_) recorder_->begin_timed_region();
    }
    if (profiler_) profiler_->set_counting(timing || !has_region_);
    return timing || !has_region_;
  }

  bool is_the_machines(const cpu::Core& core) const {
    return &views_[last_index_].core == &core || indices_.contains(&core);
  }

  unsigned index_of(const cpu::Core& core) {
    if (&views_[last_index_].core != &core) last_index_ = indices_.at(&core);
    return last_index_;
  }

  Observation observation_;
  std::optional<os::Symbols> symbols_;
  std::optional<Profiler> profiler_;
  std::optional<ReferenceRecorder> recorder_;
  std::vector<os::ProcessorView> views_;
  std::unordered_map<const cpu::Core*, unsigned> indices_;
  unsigned last_index_ = 0;
  bool has_region_ = false;
};

}  // namespace

std::shared_ptr<Instrument> instruction_instrument(const Observation& observation,
                                                   const RunRequest& /*request*/) {
  if (observation.profile_file.empty() && observation.callgrind_file.empty() &&
      observation.references_file.empty()) {
    return nullptr;
  }
  return std::make_shared<InstructionInstrument>(observation);
}

}  // namespace oldiron::observing
