#include "include/oldiron/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

using Json = nlohmann::ordered_json;

Json values_to_json(const std::map<std::string, Value>& values) {
  Json json = Json::object();
  for (const auto& entry : values) {
    std::visit([&](const auto& value) { json[entry.first] = value; }, entry.second);
  }
  return json;
}

std::map<std::string, Value> values_from_json(const Json& json) {
  std::map<std::string, Value> values;
  for (const auto& [key, value] : json.items()) {
    if (value.is_number_integer()) {
      values[key] = value.get<std::int64_t>();
    } else if (value.is_number()) {
      values[key] = value.get<double>();
    } else {
      values[key] = value.get<std::string>();
    }
  }
  return values;
}

Json counters_to_json(const Counters& counters) {
  Json json = Json::object();
  for (const auto& [name, value] : counters) {
    std::string pointer = "/" + name;
    std::ranges::replace(pointer, '.', '/');
    json[Json::json_pointer(pointer)] = value;
  }
  return json;
}

Counters counters_from_json(const Json& json) {
  Counters counters;
  if (json.empty()) return counters;
  const Json flat = json.flatten();
  for (const auto& [pointer, value] : flat.items()) {
    std::string name = pointer.substr(1);
    std::ranges::replace(name, '/', '.');
    counters[name] = value.get<std::uint64_t>();
  }
  return counters;
}

Record::Simulation simulation_from_json(const Json& json) {
  return {.workload = json.at("workload"),
          .engine = json.at("engine"),
          .verified = json.at("verified"),
          .speedup = json.at("speedup"),
          .sequential_seconds = json.at("sequential_seconds"),
          .result = values_from_json(json.at("result"))};
}

Record from_json(const Json& json) {
  if (json.at("format") > Record::format) {
    throw InputError(
        fmt::format("a record of format {} needs a newer oldiron", json.at("format").dump()));
  }
  Record record;
  json.at("machine").get_to(record.machine);
  json.at("procs").get_to(record.procs);
  json.at("seed").get_to(record.seed);
  record.settings = values_from_json(json.at("settings"));
  json.at("program").get_to(record.program);
  json.at("arguments").get_to(record.arguments);
  json.at("ending").get_to(record.ending);
  json.at("exit_status").get_to(record.exit_status);
  record.diagnosis = json.value("diagnosis", "");
  json.at("seconds").get_to(record.seconds);
  json.at("instructions").get_to(record.instructions);
  record.counters = counters_from_json(json.at("counters"));
  json.at("whole_run").at("seconds").get_to(record.whole_run_seconds);
  json.at("whole_run").at("instructions").get_to(record.whole_run_instructions);
  json.at("host_seconds").get_to(record.host_seconds);
  if (json.contains("engine")) record.simulation = simulation_from_json(json);
  return record;
}

}  // namespace

void Record::set_settings(const Settings& resolved) {
  for (const Parameter& parameter : resolved.parameters()) {
    Value& value = settings[parameter.key];
    switch (parameter.kind) {
      case Parameter::Kind::integer: value = static_cast<std::int64_t>(parameter.value); break;
      case Parameter::Kind::number: value = parameter.value; break;
      default: value = parameter.text;
    }
  }
}

std::string to_json(const Record& record) {
  Json json;
  json["format"] = Record::format;
  json["machine"] = record.machine;
  json["procs"] = record.procs;
  json["seed"] = record.seed;
  json["program"] = record.program;
  json["arguments"] = record.arguments;
  json["ending"] = record.ending;
  json["exit_status"] = record.exit_status;
  if (!record.diagnosis.empty()) json["diagnosis"] = record.diagnosis;
  if (const auto& simulation = record.simulation) {
    json["workload"] = simulation->workload;
    json["engine"] = simulation->engine;
    json["verified"] = simulation->verified;
    json["speedup"] = simulation->speedup;
    json["sequential_seconds"] = simulation->sequential_seconds;
    json["result"] = values_to_json(simulation->result);
  }
  json["seconds"] = record.seconds;
  json["instructions"] = record.instructions;
  json["whole_run"]["seconds"] = record.whole_run_seconds;
  json["whole_run"]["instructions"] = record.whole_run_instructions;
  json["host_seconds"] = record.host_seconds;
  json["settings"] = values_to_json(record.settings);
  json["counters"] = counters_to_json(record.counters);
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

Record record_from_json(std::string_view json) {
  try {
    return from_json(Json::parse(json));
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("not a record: {}", error.what()));
  }
}

}  // namespace oldiron
