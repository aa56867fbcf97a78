#include "library/replay/replay.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "library/replay/traffic.hpp"
#include "library/rerun/kept_input.hpp"
#include "platforms/parts.hpp"
#include "tools/cli/commands.hpp"

namespace oldiron::cli {
namespace {

Machine machine_of(const Options& options, const std::string& by_default) {
  Machine machine = load_machine(options.machine_text.value_or(by_default));
  for (const std::string& assignment : options.assignments) machine.settings.assign(assignment);
  return machine;
}

void show(const Options& options, const std::string& text) {
  if (!options.quiet) fmt::print(options.json == "-" ? stderr : stdout, "{}", text);
}

void write_record(const Options& options, Record record) {
  if (options.json.empty()) return;
  if (options.trace_format) record.origin.options = {lower_case(*options.trace_format)};
  for (const std::filesystem::path trace : options.traces) {
    record.origin.inputs.push_back(trace == "-" ? Record::Input{std::string(role::trace), "-"}
                                                : keep_file(role::trace, trace.filename(), trace));
  }
  options.write_json(to_json(record));
}

void replay_references(const Options& options) {
  replay::Replay request{.machine = machine_of(options, machines_with_snooping_caches().front()),
                         .files = options.traces,
                         .timed = options.timed,
                         .seed = options.seed()};
  if (options.trace_format) request.format = replay::format_named(*options.trace_format);
  if (options.procs_text) request.procs = options.procs(request.machine);
  const Record record = replay::run(request);
  write_record(options, record);
  show(options, replay::summary(record));
}

replay::NetworkReplay network_of(const Options& options) {
  replay::NetworkReplay network{.machine = machine_of(options, machines_with_network().front()),
                                .seed = options.seed()};
  network.nodes = options.procs(network.machine);
  network.check();
  if (network.nodes == 1 && !options.procs_text) {
    throw InputError("routes depend on the network's size: give --procs, or mesh.shape");
  }
  return network;
}

void replay_messages(const Options& options) {
  if (options.traces.size() != 1) throw InputError("--format messages takes one file");
  const Record record = network_of(options).run_file(options.traces[0]);
  write_record(options, record);
  show(options,
       fmt::format("{}: {} messages in {:.6g} s; latency {:.0f} ns on average, {} ns at most\n",
                   record.machine, record.counters.at("messages.sent"), record.seconds,
                   replay::mean_latency_ns(record),
                   record.counters.at("messages.longest_latency_ns")));
}

void generate_traffic(const Options& options, const std::string& pattern) {
  if (!options.traces.empty() || options.trace_format) {
    throw InputError("--traffic takes no trace and no --format");
  }
  std::string table = "offered_load,accepted_load,mean_latency_ns,longest_latency_ns\n";
  std::vector<std::string> records;
  for (const replay::LoadPoint& point : latency_against_load(network_of(options), pattern)) {
    table += fmt::format("{},{:.4f},{:.0f},{}\n", point.offered, point.accepted,
                         replay::mean_latency_ns(point.record),
                         point.record.counters.at("messages.longest_latency_ns"));
    records.push_back(to_json(point.record));
  }
  options.write_json(fmt::format("[{}]\n", fmt::join(records, ",")));
  show(options, table);
}

}  // namespace

int replay_traces(const Options& options) {
  options.check_json_file();
  if (options.traffic) {
    generate_traffic(options, lower_case(*options.traffic));
  } else if (options.traces.empty()) {
    throw InputError("replay needs a TRACE, - for stdin, or --traffic");
  } else if (lower_case(options.trace_format.value_or("")) == "messages") {
    replay_messages(options);
  } else {
    replay_references(options);
  }
  return 0;
}

}  // namespace oldiron::cli
