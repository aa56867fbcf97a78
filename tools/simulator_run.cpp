#include "tools/simulator_run.hpp"

#include "platforms/core/text.hpp"

namespace oldiron {
namespace {

std::map<std::string, Value> parse_result(const std::string& output) {
  std::map<std::string, Value> result;
  for (const std::string& line : split(output, '\n')) {
    const std::vector<std::string> words = split(line, ' ');
    if (words.size() != 3) continue;
    Value& value = result[words[1]] = words[2];
    if (words[0] == "count") value = static_cast<std::int64_t>(std::stoull(words[2]));
    if (words[0] == "ratio") value = parse_number(words[2]).value_or(0);
  }
  return result;
}

}  // namespace

Record run_simulator(RunRequest request, const pdes::Setup& setup) {
  request.console_input = "";
  request.model_input = setup.encode();
  RunResult outcome = run(request);
  Record& record = outcome.record;
  record.simulation.emplace();
  if (record.finished() && record.exit_status == 0) {
    record.simulation->result = parse_result(outcome.model_output);
  } else if (record.finished()) {
    record.ending = "fault";
    record.exit_status = fault_status;
    record.diagnosis = split(outcome.console_output, '\n').front();
  }
  return std::move(record);
}

}  // namespace oldiron
