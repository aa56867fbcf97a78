#include "library/rerun/perform.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "include/oldiron/compiler.hpp"
#include "include/oldiron/error.hpp"
#include "library/compile/simulator_build.hpp"
#include "library/rerun/order.hpp"
#include "library/simulate/simulator_run.hpp"

namespace oldiron::runs {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_kept_output = 1U << 16U;
constexpr std::size_t most_printed_results = 100;

// The lines such as "steps = 12" or "final error: 0.5".
std::map<std::string, Value> results_in(const std::string& output) {
  constexpr double largest_exact = 1ULL << 53U;
  std::map<std::string, Value> results;
  for (const std::string& line : split(output, '\n')) {
    const std::size_t sign = line.find_first_of("=:");
    if (sign == std::string::npos) continue;
    const std::string name = replace_all(lower_case(trim(line.substr(0, sign))), " ", "_");
    const std::optional<double> number = parse_number(line.substr(sign + 1));
    if (!number || !is_plain_name(name, "_")) continue;
    if (results.size() == most_printed_results && !results.contains(name)) continue;
    const bool whole = *number == std::floor(*number) && std::abs(*number) < largest_exact;
    results[name] = whole ? Value(static_cast<std::int64_t>(*number)) : Value(*number);
  }
  return results;
}

fs::path build_program(const Record& order, const Unpacked& unpacked, const fs::path& spare) {
  const fs::path program = unpacked.program();
  if (is_source_file(program)) {
    check_compiler_flags(order.origin.options);
    compile_guest(unpacked.machine(), program, spare, order.origin.options);
  } else {
    fs::copy_file(program, spare, fs::copy_options::overwrite_existing);
  }
  return spare;
}

Record run_program(const Record& order, const Unpacked& unpacked, const Means& means) {
  RunRequest request{.machine = unpacked.machine(),
                     .procs = order.procs,
                     .seed = order.seed,
                     .executable = means.executable,
                     .arguments = order.arguments,
                     .directory = unpacked.guest_folder(),
                     .max_seconds = order.origin.max_seconds,
                     .title = order.program};
  const ScratchFolder scratch;
  if (request.executable.empty()) {
    request.executable = build_program(order, unpacked, scratch / "guest");
  }
  // A record that does not say what was typed leaves that to the caller.
  const fs::path typed = unpacked.console_input();
  if (typed != "-" && !order.origin.command.empty()) {
    request.console_input = typed.empty() ? "" : read_bytes(typed);
  }
  observe(request, means.observation);
  RunResult result = run(request);
  Record& record = result.record;
  record.output =
      result.console_output.substr(0, order.simulation ? longest_kept_output : SIZE_MAX);
  if (order.simulation) {
    record.simulation = {.workload = order.program,
                         .verified = record.finished() && record.exit_status == 0,
                         .result = results_in(result.console_output)};
  }
  return std::move(record);
}

template <class Action>
auto with_plain_errors(const Unpacked& unpacked, Action action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw InputError(unpacked.without_own_paths(error.what()));
  }
}

}  // namespace

bool is_of_program(const Record& record) {
  return !record.simulation || record.simulation->engine.empty();
}

fs::path build_guest(const Record& order, const Places& places, const fs::path& spare) {
  const Unpacked unpacked(order, places);
  return with_plain_errors(unpacked, [&] {
    return is_of_program(order) ? build_program(order, unpacked, spare)
                                : simulator_executable(unpacked.simulation());
  });
}

Record perform(const Record& order, const Means& means) {
  const Unpacked unpacked(order, means.places);
  Record record = with_plain_errors(unpacked, [&] {
    if (is_of_program(order)) return run_program(order, unpacked, means);
    Simulation simulation = unpacked.simulation();
    simulation.observation = means.observation;
    return simulate_with(simulation, means.executable);
  });
  unpacked.restore_names(record);
  return record;
}

void compare_runs(Record& record, const Record& reference) {
  if (!record.simulation || !reference.simulation) return;
  const bool failed =
      is_of_program(record) ? !reference.simulation->verified : !reference.finished();
  if (failed) {
    record.simulation->verified = false;
    record.diagnosis = "the sequential reference failed: " + failure_of(reference);
  } else if (!is_of_program(record)) {
    compare_with_reference(record, reference);
  } else if (record.seconds > 0) {
    record.simulation->sequential_seconds = reference.seconds;
    record.simulation->speedup = reference.seconds / record.seconds;
  }
}

std::string failure_of(const Record& record) {
  if (!record.diagnosis.empty()) return record.diagnosis;
  if (!is_of_program(record)) return "the events differ from the sequential engine's";
  const std::vector<std::string> lines = split(trim(record.output), '\n');
  const bool spoke = !lines.empty() && !lines.back().empty();
  return "the program's exit status is " + std::to_string(record.exit_status) +
         (spoke ? ", after " + quote(lines.back()) : "");
}

}  // namespace oldiron::runs
