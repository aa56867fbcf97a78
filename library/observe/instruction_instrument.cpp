// Hands each instruction and reference to the profiler and the recorder, within the timed region.

#include <fmt/format.h>

#include "base/files.hpp"
#include "library/observe/instruments.hpp"
#include "library/observe/profile_report.hpp"
#include "library/observe/profiler.hpp"
#include "library/observe/reference_recorder.hpp"

namespace oldiron::observing {
namespace {

class InstructionInstrument final : public Instrument {
 public:
  explicit InstructionInstrument(Observation observation) : observation_(std::move(observation)) {}

  void attach(const RunRequest& request) override {
    if (!observation_.references_file.empty()) recorder_.emplace(observation_.references_file);
    if (observation_.profile_file.empty() && observation_.callgrind_file.empty()) return;
    profiler_.emplace(symbols_.emplace(request.executable),
                      request.machine.has(Communication::shared_memory));
  }

  void listen(Probes& probes) override {
    probes.processor_built.listen([this](const os::Processor& processor) {
      if (first_process_ == nullptr) first_process_ = &processor.process();
      if (profiler_) profiler_->add_processor(processor);
    });
    probes.reference.listen(std::bind_front(&InstructionInstrument::refer, this));
    if (!profiler_) return;
    probes.instruction.listen([this](const InstructionStart& start) {
      if (!start.is_abandoned) profiler().begin_instruction(start.processor.number(), start.op);
    });
    probes.spin.listen([this](const os::Processor& processor, std::uint64_t clocks) {
      profiler().spin(processor.number(), clocks);
    });
  }

  void finish(const Record& record) override {
    if (recorder_) recorder_->finish();
    if (!profiler_ || !symbols_) return;
    const Profile& profile = profiler_->finish();
    Places places(*symbols_);
    if (const auto& file = observation_.profile_file; !file.empty()) {
      const std::string text = profile_text(profile, places, first_process_->memory, record);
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
  Profiler& profiler() {
    follow_region();
    return *profiler_;
  }

  void refer(const os::Processor& processor, const MemoryReference& reference) {
    const bool counts = follow_region();
    if (profiler_) profiler_->refer(processor.number(), reference);
    if (recorder_ && counts)
      recorder_->add(processor.number(), processor.process().number, reference);
  }

  // Returns whether what happens now counts. All does, until a timed region shows up.
  bool follow_region() {
    const bool timing = first_process_->supervisor.is_timing();
    if (timing && !std::exchange(has_region_, true)) {
      if (profiler_) profiler_->begin_timed_region();
      if (recorder_) recorder_->begin_timed_region();
    }
    if (profiler_) profiler_->set_counting(timing || !has_region_);
    return timing || !has_region_;
  }

  Observation observation_;
  std::optional<os::Symbols> symbols_;
  std::optional<Profiler> profiler_;
  std::optional<ReferenceRecorder> recorder_;
  const os::Process* first_process_ = nullptr;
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
