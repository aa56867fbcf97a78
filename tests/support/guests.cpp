#include "tests/support/guests.hpp"

#include "include/oldiron/compiler.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::test {

Guest::Guest(const std::string& file_name, const std::string& source, const Words& flags) {
  write_file(folder_ / file_name, source);
  compile_guest(load_machine("symmetry"), folder_ / file_name, executable(), flags);
}

Guest Guest::from_file(const std::string& name, const Words& flags) {
  return {name, read_text(resource("tests/guests") / name), flags};
}

RunRequest Guest::request(const Options& options) const {
  RunRequest request{.machine = load_machine(options.machine),
                     .procs = options.procs,
                     .executable = executable(),
                     .arguments = options.arguments,
                     .directory = folder_.path(),
                     .max_seconds = options.max_seconds,
                     .console_input = options.input};
  for (const std::string& setting : options.settings) request.machine.settings.assign(setting);
  return request;
}

RunResult Guest::run() const { return run({}); }

CommandResult Guest::run_under_qemu(const Words& arguments) const {
  Words words{"qemu-i386", "-cpu", "pentium2", executable().string()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  return run_command(words, Output::capture, folder_.path());
}

Simulation queueing_under(const std::string& engine, unsigned procs, const Words& settings) {
  return simulation_of("symmetry", "queueing", engine, procs, settings);
}

Simulation simulation_of(const std::string& machine, const std::string& workload,
                         const std::string& engine, unsigned procs, const Words& settings) {
  Simulation simulation{.machine = load_machine(machine),
                        .workload = load_workload(workload),
                        .engine = load_engine(engine),
                        .procs = procs};
  for (const std::string& setting : settings) {
    const auto [key, value] = split_assignment(setting);
    simulation.set(key, value);
  }
  return simulation;
}

Value result_of(const Record& record, const std::string& name) {
  return record.simulation.value_or(Record::Simulation{}).result.at(name);
}

CommandResult command(Words arguments, const std::filesystem::path& folder) {
  arguments.insert(arguments.begin(), OLDIRON_COMMAND);
  return run_command(arguments, Output::capture, folder);
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace oldiron::test
