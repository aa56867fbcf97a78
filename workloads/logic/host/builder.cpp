#include "workloads/logic/host/builder.hpp"

#include <fmt/format.h>

#include <memory>
#include <optional>

#include "include/oldiron/error.hpp"
#include "workloads/common/host/lp_work.hpp"
#include "workloads/logic/host/design.hpp"
#include "workloads/logic/host/log_reducer.hpp"
#include "workloads/logic/host/vcd.hpp"

namespace oldiron::logic {
namespace {

// The host's side of one run. reduce() is called in the emulating process, and tells read_result()
// in its parent how the log ended by a first line of "ending detail".
class Run {
 public:
  explicit Run(const BuildRequest& request)
      : design_(load_design(request)), reducer_(design_.circuit, waveform_listener(request)) {
    if (request.waveform_file.empty()) return;
    file_.emplace(request.waveform_file);
    waveforms_.emplace(design_, *file_);
  }

  const Circuit& circuit() const { return design_.circuit; }

  std::string reduce(std::string_view written) {
    const bool was_running = reducer_.state() == LogReducer::State::running;
    const std::string_view lines = reducer_.take(written);
    return (was_running ? conclude() : "").append(lines);
  }

  void read_result(const std::string& output, double seconds, Record::Simulation& simulation) {
    const std::string first_line = output.substr(0, output.find('\n'));
    const std::string ending = first_line.substr(0, first_line.find(' '));
    const std::string detail = first_line.substr(first_line.find(' ') + 1);
    if (ending == "overflowed") reject_overflow(static_cast<NodeId>(std::stoul(detail)));
    if (ending == "unwritten") file_->fail(std::stoi(detail));
    if (ending != "ended") {
      throw std::runtime_error("the engine's log is broken: " +
                               (output.empty() ? "it has no end" : detail));
    }
    if (file_) file_->publish();
    read_result_lines(output, seconds, simulation);
    simulation.result["processors"] = static_cast<std::int64_t>(circuit().nodes.size());
    simulation.result["depth"] = std::int64_t{design_.depth};
  }

 private:
  LogReducer::Listener waveform_listener(const BuildRequest& request) {
    if (request.waveform_file.empty()) return {};
    return [this](std::vector<Entry>& changes) { waveforms_->write(changes); };
  }

  std::string conclude() {
    switch (reducer_.state()) {
      case LogReducer::State::running: return "";
      case LogReducer::State::broken: return fmt::format("broken {}\n", reducer_.breach());
      case LogReducer::State::overflowed:
        return fmt::format("overflowed {}\n", reducer_.overflowed_node());
      case LogReducer::State::ended: break;
    }
    if (waveforms_) waveforms_->finish();
    if (file_ && file_->error() != 0) return fmt::format("unwritten {}\n", file_->error());
    return fmt::format("ended\ncount events {}\ntext digest {:016x}\n", reducer_.digest().events(),
                       reducer_.digest().value());
  }

  [[noreturn]] void reject_overflow(NodeId node) const {
    const Time window = circuit().window;
    const std::string smaller = fmt::format("a smaller logic.msb than {}, or ",
                                            window == no_window ? "inf" : std::to_string(window));
    throw InputError(fmt::format("the queue of {} overflowed: try {}more array.memory",
                                 design_.netlist.describe(node), window == 0 ? "" : smaller));
  }

  Design design_;
  LogReducer reducer_;
  std::optional<StreamedFile> file_;
  std::optional<VcdWriter> waveforms_;
};

GuestWork prepare(const BuildRequest& request) {
  if (request.kind == ModelKind::lp) return prepare_lps(request);
  const auto run = std::make_shared<Run>(request);
  return {{run->circuit().encode()},
          [run](const std::string& output, double seconds, Record::Simulation& simulation) {
            run->read_result(output, seconds, simulation);
          },
          [run](std::string_view written) { return run->reduce(written); }};
}

}  // namespace

const Workload workload{
    .name = "logic", .check = check_settings, .prepare = prepare, .files = input_files};

}  // namespace oldiron::logic
