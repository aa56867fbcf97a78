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

Value value_from_json(const Json& json) {
  if (json.is_number_integer()) return json.get<std::int64_t>();
  if (json.is_number()) return json.get<double>();
  return json.get<std::string>();
}

std::map<std::string, Value> values_from_json(const Json& json) {
  std::map<std::string, Value> values;
  for (const auto& [key, value] : json.items()) {
    if (!value.is_array()) values[key] = value_from_json(value);
  }
  return values;
}

Json table_to_json(const Table& table) {
  Json json = Json::array();
  for (const std::vector<Value>& row : table.rows) {
    Json& object = json.emplace_back();
    for (std::size_t i = 0; i < row.size(); ++i) {
      std::visit([&](const auto& value) { object[table.columns[i]] = value; }, row[i]);
    }
  }
  return json;
}

std::map<std::string, Table> tables_from_json(const Json& json) {
  std::map<std::string, Table> tables;
  for (const auto& [name, list] : json.items()) {
    if (!list.is_array() || list.empty()) continue;
    Table& table = tables[name];
    for (const auto& cell : list[0].items()) table.columns.push_back(cell.key());
    for (const Json& object : list) {
      std::vector<Value>& row = table.rows.emplace_back();
      for (const std::string& column : table.columns) {
        row.push_back(value_from_json(object.at(column)));
      }
    }
  }
  return tables;
}

Json counters_to_json(const Counters& counters) {
  Json json = Json::object();
  // Finding a group takes as long as there are groups, and its counters come one after another.
  std::string group;
  Json* place = &json;
  for (const auto& [name, value] : counters) {
    std::string pointer = "/" + name;
    std::ranges::replace(pointer, '.', '/');
    const std::size_t last = pointer.rfind('/');
    if (pointer.compare(0, last, group) != 0) {
      group = pointer.substr(0, last);
      place = &json[Json::json_pointer(group)];
    }
    (*place)[Json::json_pointer(pointer.substr(last))] = value;
  }
  return json;
}

void counters_from_json(const Json& json, const std::string& prefix, Counters& counters) {
  for (const auto& [key, value] : json.items()) {
    const bool is_name = key != "-" && key.find_first_not_of("0123456789") != std::string::npos &&
                         key.find_first_of("./~") == std::string::npos;
    if (!json.is_array() && !is_name) {
      throw InputError(fmt::format("not a record: {} cannot name a counter", Json(key).dump()));
    }
    if (value.is_structured()) {
      counters_from_json(value, prefix + key + ".", counters);
    } else {
      counters[prefix + key] = value.get<std::uint64_t>();
    }
  }
}

Record::Simulation simulation_from_json(const Json& json) {
  return {.workload = json.at("workload"),
          .engine = json.at("engine"),
          .verified = json.at("verified"),
          .speedup = json.at("speedup"),
          .sequential_seconds = json.at("sequential_seconds"),
          .result = values_from_json(json.at("result")),
          .tables = tables_from_json(json.at("result"))};
}

Json origin_to_json(const Record::Origin& origin) {
  Json json;
  json["command"] = origin.command;
  json["base"] = origin.base;
  if (origin.max_seconds) json["max_seconds"] = *origin.max_seconds;
  if (!origin.options.empty()) json["options"] = origin.options;
  for (const Record::Input& input : origin.inputs) {
    Json& entry = json["inputs"].emplace_back();
    entry["role"] = input.role;
    entry["name"] = input.name;
    entry["bytes"] = input.bytes;
    entry["digest"] = input.digest;
    if (input.encoding.empty()) continue;
    entry["encoding"] = input.encoding;
    entry["contents"] = input.contents;
  }
  return json;
}

Record::Origin origin_from_json(const Json& json) {
  Record::Origin origin{json.at("command"), json.at("base")};
  if (json.contains("max_seconds")) origin.max_seconds = json["max_seconds"].get<double>();
  if (json.contains("options")) json["options"].get_to(origin.options);
  for (const Json& entry : json.value("inputs", Json::array())) {
    origin.inputs.push_back({entry.at("role"), entry.at("name"), entry.at("bytes"),
                             entry.at("digest"), entry.value("encoding", ""),
                             entry.value("contents", "")});
  }
  return origin;
}

// Deeper nesting would overflow the stack of whatever copies or walks it.
Json parse(std::string_view text) {
  constexpr int deepest = 64;
  int depth = 0;
  bool in_text = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"') in_text = !in_text;
    if (letter == '\\') ++at;
    if (in_text) continue;
    if (letter == ']' || letter == '}') --depth;
    if ((letter == '[' || letter == '{') && ++depth > deepest) {
      throw InputError(fmt::format("not a record: it is nested beyond the limit of {}", deepest));
    }
  }
  return Json::parse(text);
}

Record from_json(const Json& json) {
  if (json.at("format").get<double>() > Record::format) {
    throw InputError(
        fmt::format("a record of format {} needs a newer oldiron", json.at("format").dump()));
  }
  Record record;
  record.version = json.value("version", "");
  record.guest_compiler = json.value("guest_compiler", "");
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
  counters_from_json(json.at("counters"), "", record.counters);
  json.at("whole_run").at("seconds").get_to(record.whole_run_seconds);
  json.at("whole_run").at("instructions").get_to(record.whole_run_instructions);
  json.at("host_seconds").get_to(record.host_seconds);
  if (json.contains("engine")) record.simulation = simulation_from_json(json);
  if (json.contains("origin")) record.origin = origin_from_json(json["origin"]);
  record.output = json.value("output", "");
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
  if (!record.version.empty()) json["version"] = record.version;
  if (!record.guest_compiler.empty()) json["guest_compiler"] = record.guest_compiler;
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
    for (const auto& [name, table] : simulation->tables) {
      json["result"][name] = table_to_json(table);
    }
  }
  json["seconds"] = record.seconds;
  json["instructions"] = record.instructions;
  json["whole_run"]["seconds"] = record.whole_run_seconds;
  json["whole_run"]["instructions"] = record.whole_run_instructions;
  json["host_seconds"] = record.host_seconds;
  json["settings"] = values_to_json(record.settings);
  json["counters"] = counters_to_json(record.counters);
  if (!record.output.empty()) json["output"] = record.output;
  if (!record.origin.command.empty()) json["origin"] = origin_to_json(record.origin);
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::vector<Record> records_from_json(std::string_view json) {
  try {
    const Json parsed = parse(json);
    if (!parsed.is_array()) return {from_json(parsed)};
    std::vector<Record> records(parsed.size());
    std::ranges::transform(parsed, records.begin(), from_json);
    return records;
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("not a record: {}", error.what()));
  }
}

Record record_from_json(std::string_view json) {
  std::vector<Record> records = records_from_json(json);
  if (records.size() != 1) throw InputError("not a record, but a list of them");
  return std::move(records.front());
}

std::string to_text(const Value& value) {
  return std::visit([](const auto& any) { return fmt::format("{}", any); }, value);
}

}  // namespace oldiron
