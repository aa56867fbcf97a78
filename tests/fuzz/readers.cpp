// The readers of users' files, each with what its callers rely on.

#include <algorithm>
#include <cmath>

#include "base/csv.hpp"
#include "base/encoding.hpp"
#include "base/files.hpp"
#include "experiments/fetch/data_set.hpp"
#include "experiments/study/plan.hpp"
#include "include/oldiron/error.hpp"
#include "include/oldiron/simulate.hpp"
#include "library/replay/message_reader.hpp"
#include "library/replay/trace_reader.hpp"
#include "tests/fuzz/target.hpp"
#include "workloads/cache-trace/host/trace.hpp"
#include "workloads/calls/host/network.hpp"
#include "workloads/logic/host/design.hpp"

namespace oldiron::fuzz {
namespace {

constexpr unsigned processors = 16;

void machine_file(std::string_view input) {
  const Machine machine = load_machine(saved_as("machine.toml", input));
  for (const Parameter& parameter : machine.settings.parameters()) {
    Parameter again = parameter;
    again.assign(parameter.text);
    require(again.text == parameter.text, "a setting has one spelling");
  }
  check_machine(machine, default_processors(machine));
}

void engine_file(std::string_view input) {
  saved_as("engine.hpp", "");
  const Component engine = load_engine(saved_as("engine.toml", input));
  const auto runs_on = [&](const std::string& name) { return engine.runs_on(load_machine(name)); };
  require(std::ranges::any_of(machine_names(), runs_on), "an engine runs on some machine");
}

void study_file(std::string_view input) {
  saved_as("published.csv", "claim,value\ngain,2\n");
  study::plan(study::load_study(saved_as("study.toml", input)), {});
}

void data_set_file(std::string_view input) {
  const fetch::DataSet set = fetch::load_data_set(saved_as("set.toml", input));
  const auto is_plain = [](const std::string& name) {
    return !name.empty() && name != ".." && name.find('/') == std::string::npos;
  };
  require(is_plain(set.name), "a data set stays in the data folder");
  for (const auto& file : set.files) require(is_plain(file.name), "a file stays in its set");
}

void record_file(std::string_view input) {
  const Record record = record_from_json(input);
  const Record again = record_from_json(to_json(record));
  require(again.settings == record.settings && again.seconds == record.seconds,
          "a record is read back as it was written");
}

void expression(std::string_view input) {
  const study::Lookup lookup = [](const study::MeasureName& reference) {
    if (reference.x == "0") return std::optional<study::Interval>();
    return std::optional(study::Interval{reference.x == "1" ? 0.0 : 3.0, 3});
  };
  if (input.find('{') != std::string_view::npos) {
    study::fill_in(input, lookup);
  } else if (const auto value = study::evaluate(input, lookup)) {
    require(!(value->low > value->high), "an interval's ends are in order");
    value->text();
    study::sole_reference(input);
  }
}

void csv_table(std::string_view input) {
  const CsvTable table(decode_text(input), "table.csv", "claim");
  for (const CsvTable::Row& row : table.rows()) {
    csv_line({row.text("claim")});
    require(std::isfinite(row.number("value")), "a cell's number is finite");
  }
}

void call_network(std::string_view input) {
  const calls::Network network = calls::read_network(saved_as("network.txt", input), 100);
  for (const calls::Network::Link& link : network.links) {
    require(link.from < link.to && link.to < network.centres.size(), "a link joins two centres");
    require(std::isfinite(link.erlangs) && link.erlangs >= 0 && link.trunks >= 0,
            "a link has a load and trunks");
  }
}

BuildRequest logic_request() {
  static const BuildRequest request = [] {
    BuildRequest first{load_workload("logic").settings};
    first.settings.set("logic.vectors", "4");
    first.settings.set("logic.circuit",
                       resource("tests/fuzz/seeds/netlist/counter.bench").string());
    return first;
  }();
  return request;
}

void load_design_with(std::string_view setting, std::string_view input) {
  BuildRequest request = logic_request();
  request.settings.set(setting, saved_as("logic.txt", input));
  const logic::Circuit circuit = logic::load_design(request).circuit;
  for (const logic::Node& node : circuit.nodes) {
    require(node.delay > 0, "a node takes time");
    for (unsigned sink = 0; sink < node.sinks; ++sink) {
      require(node.sink_port[sink] < circuit.nodes.at(node.sink[sink]).ports,
              "a wire ends at a port");
    }
  }
}

void cache_trace_file(std::string_view input) {
  static BuildRequest request{load_workload("cache-trace").settings};
  request.settings.set("cache-trace.source", saved_as("trace.din", input));
  require(!cache_trace::load_trace(request).empty(), "a trace has references");
}

void read_references(const std::string& file, std::optional<replay::Format> format) {
  replay::TraceReader reader({file}, format, processors);
  for (auto batch = reader.next_batch(); !batch.empty(); batch = reader.next_batch()) {
    for (const TraceEntry& reference : batch) {
      require(reference.processor < processors, "a reference is by one of the processors");
    }
  }
}

// What cannot be read in the format that it suggests is tried in one that its length picks.
void replay_trace(std::string_view input) {
  const std::string file = saved_as("trace", input);
  try {
    read_references(file, std::nullopt);
  } catch (const InputError&) {
    using enum replay::Format;
    constexpr std::array formats{ncsu, din, lackey, cs4223};
    read_references(file, formats.at(input.size() % formats.size()));
  }
}

void replay_messages(std::string_view input) {
  replay::MessageReader reader(saved_as("messages.csv", input), processors);
  Picoseconds last = 0;
  while (const std::optional<TimedMessage> message = reader.next()) {
    require(message->source < processors && message->destination < processors,
            "a message is between nodes");
    require(message->time >= last, "messages come in the order of time");
    last = message->time;
  }
}

}  // namespace

Targets reader_targets() {
  return {{"machine", machine_file},
          {"engine", engine_file},
          {"study", study_file},
          {"data-set", data_set_file},
          {"record", record_file},
          {"expression", expression},
          {"csv", csv_table},
          {"network", call_network},
          {"netlist", [](std::string_view input) { load_design_with("logic.circuit", input); }},
          {"stimulus", [](std::string_view input) { load_design_with("logic.stimulus", input); }},
          {"delays", [](std::string_view input) { load_design_with("logic.delays", input); }},
          {"cache-trace", cache_trace_file},
          {"replay", replay_trace},
          {"messages", replay_messages}};
}

}  // namespace oldiron::fuzz
