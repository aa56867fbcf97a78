#include "include/oldiron/run.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdlib>

#include "base/child_process.hpp"
#include "base/interruption.hpp"
#include "base/text.hpp"
#include "include/oldiron/debug.hpp"
#include "include/oldiron/error.hpp"
#include "library/compile/compiler_name.hpp"
#include "library/rerun/input_log.hpp"
#include "library/rerun/kept_input.hpp"
#include "platforms/catalog.hpp"
#include "platforms/debug/debugger.hpp"
#include "platforms/kernel/instrument.hpp"
#include "platforms/kernel/supervisor.hpp"

namespace oldiron {
namespace {

Record identity_of(const RunRequest& request) {
  Record record;
  record.machine = request.machine.name;
  record.procs = request.procs;
  record.seed = request.seed;
  record.set_settings(request.machine.settings);
  record.program = request.title.empty() ? request.executable.filename().string() : request.title;
  record.arguments = request.arguments;
  record.origin = {"run", request.machine.base, request.max_seconds};
  record.guest_compiler = compiler_of(request.executable);
  return record;
}

unsigned threads_from_environment() {
  constexpr double most = 1024;
  const char* text = std::getenv("OLDIRON_THREADS");
  if (text == nullptr || *text == '\0') return 1;
  const double count = parse_number(text).value_or(0);
  if (count < 1 || count != std::floor(count)) {
    throw InputError(
        fmt::format("OLDIRON_THREADS cannot be {}: it takes a whole number from 1", quote(text)));
  }
  return static_cast<unsigned>(std::min(count, most));
}

void explain_interruption(const Supervisor& supervisor, const std::string& program) {
  if (!Interruptible::has_come()) return;
  // On a terminal, this takes the place of the progress line.
  fmt::print(stderr, "{}oldiron: {} was interrupted at {:.6g} s: {}\n",
             ::isatty(STDERR_FILENO) != 0 ? "\r\x1b[K" : "", program, to_seconds(simulated_now()),
             supervisor.whereabouts());
  Interruptible::check();
}

// SystemC elaborates once in a process, so this runs in a child that then exits.
RunResult emulate(RunRequest request, std::optional<std::uint16_t> gdb_port) {
  if (request.threads == 0) request.threads = threads_from_environment();
  ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  RunResult result{.record = identity_of(request)};
  Probes probes;
  Supervisor supervisor(probes);
  probes.pause.listen(
      [&](const Supervisor& paused) { explain_interruption(paused, result.record.program); });
  // The debugger listens first, since it may abandon an instruction that others would count.
  std::optional<debug::Debugger> debugger;
  if (gdb_port) debugger.emplace(request, supervisor, *gdb_port).listen(probes);
  for (const auto& instrument : request.instruments) {
    instrument->attach(request);
    instrument->listen(probes);
  }
  InputLog inputs;
  if (request.keeps_inputs) inputs.listen(probes);
  const std::unique_ptr<Hardware> hardware =
      machine_model(request.machine.base).build({request, result, supervisor, probes});
  if (debugger) debugger->wait_for_gdb();
  supervisor.run(*hardware, request.max_seconds, result.record);
  if (debugger) debugger->report_ending(result.record);
  for (const auto& instrument : request.instruments) instrument->finish(result.record);
  if (request.keeps_inputs) {
    std::vector<Record::Input>& kept = result.record.origin.inputs = inputs.inputs();
    kept.insert(kept.begin(),
                keep_file(role::program, request.executable.filename(), request.executable));
  }
  return result;
}

RunResult emulate_in_child(const RunRequest& request, std::optional<std::uint16_t> gdb_port) {
  check_machine(request.machine, request.procs);
  const auto started = std::chrono::steady_clock::now();
  const Answer answer = run_in_child([&] {
    const RunResult result = emulate(request, gdb_port);
    return Answer{to_json(result.record), result.console_output, result.model_output};
  });
  RunResult result{record_from_json(answer[0]), answer[1], answer[2]};
  result.record.host_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return result;
}

}  // namespace

RunResult run(const RunRequest& request) { return emulate_in_child(request, std::nullopt); }

RunResult run_under_gdb(const RunRequest& request, std::uint16_t port) {
  return emulate_in_child(request, port);
}

}  // namespace oldiron
