#include "include/oldiron/run.hpp"

#include <chrono>
#include <csignal>
#include <cstdlib>

#include "platforms/catalog.hpp"
#include "platforms/core/child_process.hpp"
#include "platforms/core/supervisor.hpp"

namespace oldiron {
namespace {

// SystemC elaborates once in a process, so this runs in a child that then exits.
RunResult emulate(const RunRequest& request) {
  ::setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  RunResult result;
  Supervisor supervisor;
  const std::unique_ptr<Hardware> hardware =
      machine_model(request.machine.base).build(request, result, supervisor);
  supervisor.run(*hardware, request.max_seconds, result.record);
  return result;
}

}  // namespace

RunResult run(const RunRequest& request) {
  check_machine(request.machine, request.procs);
  const auto started = std::chrono::steady_clock::now();
  const Answer answer = run_in_child([&] {
    const RunResult result = emulate(request);
    return Answer{to_json(result.record), result.console_output, result.model_output};
  });
  RunResult result{record_from_json(answer[0]), answer[1], answer[2]};
  Record& record = result.record;
  record.machine = request.machine.name;
  record.procs = request.procs;
  record.seed = request.seed;
  record.set_settings(request.machine.settings);
  record.program = request.executable.filename().string();
  record.arguments = request.arguments;
  record.host_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  return result;
}

}  // namespace oldiron
