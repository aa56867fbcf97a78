// The commands that run or build one guest: run, cc and simulate.

#include "include/oldiron/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "experiments/report/summary.hpp"
#include "experiments/report/tables.hpp"
#include "include/oldiron/compiler.hpp"
#include "include/oldiron/debug.hpp"
#include "include/oldiron/error.hpp"
#include "include/oldiron/simulate.hpp"
#include "library/rerun/order.hpp"
#include "tools/cli/commands.hpp"

namespace oldiron::cli {
namespace {

std::optional<std::uint16_t> gdb_port(const Options& options) {
  if (!options.gdb_text) return std::nullopt;
  const std::string& text = *options.gdb_text;
  std::uint16_t port = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), port);
  if (error != std::errc() || end != text.data() + text.size()) {
    throw InputError(fmt::format("--gdb needs a port from 0 to 65535, not '{}'", text));
  }
  return port;
}

}  // namespace

int run(const Options& options) {
  RunRequest request{.machine = load_machine(options.machine()),
                     .seed = options.seed(),
                     .executable = options.subject,
                     .arguments = options.guest_arguments,
                     .directory = options.directory,
                     .max_seconds = options.max_seconds(),
                     .title = std::filesystem::path(options.subject).filename(),
                     .keeps_inputs = !options.json.empty()};
  for (const std::string& assignment : options.assignments) {
    request.machine.settings.assign(assignment);
  }
  request.procs = options.procs(request.machine);
  check_machine(request.machine, request.procs);
  options.check_json_file();
  const std::optional<std::uint16_t> port = gdb_port(options);
  observe(request, options.observation());

  std::optional<ScratchFolder> scratch;
  std::vector<Record::Input> sources;
  if (is_source_file(options.subject)) {
    request.executable = scratch.emplace() / request.executable.filename();
    request.executable += ".out";
    const std::string warnings =
        compile_guest(request.machine, options.subject, request.executable);
    if (!options.quiet) fmt::print(stderr, "{}", warnings);
    if (request.keeps_inputs)
      sources = runs::InputKeeper().inputs_of(runs::Program{options.subject});
  }
  Record record = (port ? run_under_gdb(request, *port) : oldiron::run(request)).record;
  if (std::vector<Record::Input>& inputs = record.origin.inputs; !sources.empty()) {
    inputs.insert(inputs.erase(inputs.begin()), sources.begin(),
                  sources.end());  // for the executable
  }
  options.write_json(to_json(record));
  if (!record.finished()) {
    complain(record.diagnosis);
  } else if (!options.quiet) {
    fmt::print(stderr, "{}", summary(record));
  }
  return record.exit_status;
}

int cc(std::vector<std::string> arguments) {
  constexpr std::string_view joined = "--machine=";
  Options options;
  for (auto word = arguments.begin(); word != arguments.end();) {
    if (word->starts_with(joined)) {
      options.machine_text = word->substr(joined.size());
      word = arguments.erase(word);
    } else if (*word == "--machine") {
      if (word + 1 == arguments.end()) throw InputError("--machine needs a name or a file");
      options.machine_text = word[1];
      word = arguments.erase(word, word + 2);
    } else {
      ++word;
    }
  }
  constexpr const char* usage = "usage: oldiron cc [--machine M] GCC-ARGS...";
  if (arguments.empty()) throw InputError(usage);
  if (arguments[0] == "--help" || arguments[0] == "-h") {
    fmt::print("{}\nCompiles and links a static 80386 guest, with -O2 -g unless told otherwise.\n",
               usage);
    return 0;
  }
  const CommandResult compiled = run_command(
      compiler_command(load_machine(options.machine()), arguments), Output::pass_through);
  return compiled.status == 0 ? 0 : usage_status;
}

int simulate(const Options& options) {
  Simulation simulation{.machine = load_machine(options.machine()),
                        .workload = load_workload(options.subject),
                        .engine = load_engine(options.engine),
                        .seed = options.seed(),
                        .max_seconds = options.max_seconds(),
                        .waveform_file = options.vcd,
                        .observation = options.observation()};
  // Without --machine, an engine gets the first machine that has what it needs.
  for (const std::string& name : machine_names()) {
    if (options.machine_text || simulation.engine.runs_on(simulation.machine)) break;
    simulation.machine = load_machine(name);
  }
  for (const std::string& assignment : options.assignments) {
    const auto [key, value] = split_assignment(assignment);
    simulation.set(key, value);
  }
  simulation.procs = options.procs(simulation.machine);
  options.check_json_file();
  if (!options.table.empty()) {
    if (simulation.workload.name != "calls") throw InputError("--table is for the workload calls");
    check_writable(options.table);
  }
  if (!options.vcd.empty()) {
    if (simulation.workload.name != "logic") throw InputError("--vcd is for the workload logic");
    check_writable(options.vcd);
  }
  const Record record = oldiron::simulate(simulation, options.jobs());
  options.write_json(to_json(record));
  if (!options.table.empty() && record.finished() && record.simulation) {
    write_file(options.table, report::table_csv(record.simulation->tables.at("links")));
  }
  if (!record.finished()) {
    complain(record.diagnosis);
    return record.exit_status;
  }
  if (!options.quiet) fmt::print(options.json == "-" ? stderr : stdout, "{}", summary(record));
  if (record.simulation && record.simulation->verified) return 0;
  complain(record.diagnosis.empty() ? "the events differ from the sequential engine's"
                                    : record.diagnosis);
  return mismatch_status;
}

}  // namespace oldiron::cli
