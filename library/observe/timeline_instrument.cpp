#include <algorithm>

#include "base/files.hpp"
#include "base/streamed_file.hpp"
#include "include/oldiron/error.hpp"
#include "library/observe/collector.hpp"
#include "library/observe/instruments.hpp"
#include "library/observe/trace_file.hpp"
#include "library/observe/view.hpp"
#include "platforms/kernel/probes.hpp"
#include "platforms/kernel/systemc.hpp"
#include "platforms/parts.hpp"

namespace oldiron::observing {
namespace {

constexpr std::size_t batch_bytes = 1U << 16U;
// An event takes more room in memory than in the tersest file.
constexpr std::uint64_t memory_per_file_byte = 2;

// Messages are sent in the order of time, so each is written at once.
class MessageFile {
 public:
  explicit MessageFile(const std::filesystem::path& file) : file_(file) {}

  void add(const timeline::Message& message) {
    rows_ += fmt::format("{},{},{},{},{}\n", message.time / nanosecond, message.source,
                         message.destination, message.bytes, message.type);
    if (rows_.size() >= batch_bytes) file_.write(std::exchange(rows_, {}));
  }

  void publish() {
    file_.write(rows_);
    if (file_.error() != 0) file_.fail(file_.error());
    file_.publish();
  }

 private:
  StreamedFile file_;
  std::string rows_ = "time_ns,source,destination,bytes,type\n";
};

class TimelineInstrument final : public Instrument {
 public:
  explicit TimelineInstrument(Observation observation)
      : observation_(std::move(observation)),
        until_(observation_.until_seconds ? from_seconds(*observation_.until_seconds)
                                          : end_of_time) {}

  void attach(const RunRequest& request) override {
    request_ = &request;
    if (!observation_.messages_file.empty()) messages_.emplace(observation_.messages_file);
    if (observation_.trace_files.empty() && observation_.view_file.empty()) return;
    const unsigned processors = static_cast<unsigned>(lanes_of(request).processors.size());
    collector_.emplace(processors, from_seconds(observation_.from_seconds.value_or(0)), until_);
    if (!observation_.from_seconds) upcoming_.emplace(processors, 0, until_);
  }

  void listen(Probes& probes) override {
    probes.timeline.listen(std::bind_front(&TimelineInstrument::add, this));
    probes.first_timed_region.listen(std::bind_front(&TimelineInstrument::begin_timing, this));
  }

  void finish(const Record& record) override {
    if (messages_) messages_->publish();
    if (!collector_) return;
    const Recording recording =
        std::move(*collector_).finish(from_seconds(record.whole_run_seconds));
    for (const std::filesystem::path& file : observation_.trace_files) {
      write_trace(file, recording, *request_, observation_.most_bytes);
    }
    if (observation_.view_file.empty()) return;
    write_file(observation_.view_file,
               view_page(recording, *request_, record, observation_.most_bytes));
    report_shortfall(observation_.view_file, recording);
  }

 private:
  void add(const timeline::Event& event) {
    if (const auto* message = std::get_if<timeline::Message>(&event);
        messages_ && message != nullptr && message->end == end_of_time) {
      messages_->add(*message);
    }
    if (!collector_) return;
    collector_->add(event);
    collector_->shrink_to(memory_per_file_byte * observation_.most_bytes);
    if (!upcoming_) return;
    upcoming_->add(event);
    if (upcoming_->bytes() < next_clearing_) return;
    upcoming_->begin_at(simulated_now());
    next_clearing_ = 2 * upcoming_->bytes() + batch_bytes;
  }

  void begin_timing(Picoseconds time) {
    if (upcoming_ && time < until_) {
      upcoming_->begin_at(time);
      collector_ = std::move(upcoming_);
    }
    upcoming_.reset();
  }

  Observation observation_;
  Picoseconds until_;
  const RunRequest* request_ = nullptr;
  std::optional<MessageFile> messages_;
  std::optional<Collector> collector_;
  // While a timed region may yet begin: what processors that run ahead have already done in it.
  std::optional<Collector> upcoming_;
  std::uint64_t next_clearing_ = batch_bytes;
};

}  // namespace

std::shared_ptr<Instrument> timeline_instrument(const Observation& observation,
                                                const RunRequest& request) {
  for (const std::filesystem::path& file : observation.trace_files) {
    check_trace(file, request, observation.most_bytes);
  }
  if (!observation.messages_file.empty() && !lanes_of(request).network) {
    throw InputError(fmt::format("--record-messages: {} passes no messages; take {}",
                                 request.machine.name, fmt::join(machines_with_network(), " or ")));
  }
  if (observation.trace_files.empty() && observation.view_file.empty() &&
      observation.messages_file.empty()) {
    return nullptr;
  }
  return std::make_shared<TimelineInstrument>(observation);
}

}  // namespace oldiron::observing
