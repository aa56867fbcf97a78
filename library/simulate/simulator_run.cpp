#include "library/simulate/simulator_run.hpp"

#include "base/text.hpp"

namespace oldiron {
Record run_simulator(RunRequest request, GuestWork work) {
  request.console_input = "";
  request.model_inputs = std::move(work.inputs);
  request.model_reducer = std::move(work.reducer);
  RunResult outcome = run(request);
  Record& record = outcome.record;
  record.simulation = Record::Simulation{};
  record.origin.command = "simulate";
  if (record.finished() && record.exit_status == 0) {
    work.read_result(outcome.model_output, record.seconds, *record.simulation);
  } else if (record.finished() ||
             (record.diagnosis.starts_with("deadlock") && !outcome.console_output.empty())) {
    // A node that gives up leaves the others waiting.
    record.ending = "fault";
    record.exit_status = fault_status;
    record.diagnosis = split(outcome.console_output, '\n').front();
  }
  return std::move(record);
}

}  // namespace oldiron
