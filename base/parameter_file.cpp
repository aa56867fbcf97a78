#include "base/parameter_file.hpp"

#include <algorithm>

#include "base/quantity.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

using Kind = Parameter::Kind;

void check_keys(const TomlNode& entry) {
  entry.allow_only({"value", "unit", "meaning", "provenance", "source", "minimum", "maximum",
                    "power_of_two", "choices"});
}

std::string provenance_of(const TomlNode& entry) {
  const std::vector<std::string> known{"documented", "unverified", "calibrated"};
  std::string provenance = lower_case(trim(entry.at("provenance").text()));
  if (std::ranges::find(known, provenance) == known.end()) {
    entry.at("provenance").fail(unknown_name("provenance", provenance, known));
  }
  if (provenance != "unverified" && entry.text_or("source").empty()) {
    entry.fail("a " + provenance + " value needs its 'source'");
  }
  return provenance;
}

Kind kind_of(const TomlNode& entry) {
  if (entry.find("choices") != nullptr) return Kind::choice;
  if (is_base_unit(entry.text_or("unit"))) return Kind::quantity;
  switch (entry.at("value").kind) {
    case TomlNode::Kind::integer: return Kind::integer;
    case TomlNode::Kind::number: return Kind::number;
    default: return Kind::text;
  }
}

double limit_of(const TomlNode& limit, const Parameter& parameter) {
  if (parameter.kind != Kind::quantity) return limit.number();
  if (const auto value = parse_quantity(limit.text(), parameter.unit)) return *value;
  limit.fail("a limit needs its unit");
}

Parameter declare(const TomlNode& entry) {
  check_keys(entry);
  Parameter parameter;
  parameter.key = entry.key;
  parameter.kind = kind_of(entry);
  parameter.unit = entry.text_or("unit");
  parameter.meaning = entry.at("meaning").text();
  parameter.provenance = provenance_of(entry);
  parameter.source = entry.text_or("source");
  parameter.choices = entry.texts("choices");
  parameter.power_of_two = entry.text_or("power_of_two") == "true";
  if (parameter.kind != Kind::choice && parameter.kind != Kind::text) {
    parameter.minimum = limit_of(entry.at("minimum"), parameter);
    parameter.maximum = limit_of(entry.at("maximum"), parameter);
  }
  const std::string& written = entry.at("value").text();
  try {
    parameter.assign(written);
  } catch (const InputError& error) {
    entry.at("value").fail(error.what());
  }
  return parameter;
}

}  // namespace

Settings declare_parameters(const TomlNode& file, const std::string& owner) {
  Settings settings;
  for (const TomlNode& entry : file.leaves("value")) {
    if (entry.kind == TomlNode::Kind::table) settings.declare(declare(entry), owner);
  }
  return settings;
}

void allow_beside_parameters(const TomlNode& file, const std::vector<std::string>& keys) {
  for (const TomlNode& entry : file.leaves("value")) {
    if (entry.kind == TomlNode::Kind::table || std::ranges::count(keys, entry.key) > 0) continue;
    const std::size_t dot = entry.key.rfind('.');
    entry.fail(dot == std::string::npos
                   ? unknown_name("key", entry.key, keys)
                   : "the parameter " + quote(entry.key.substr(0, dot)) + " has no 'value'");
  }
}

void override_parameter(Settings& settings, const TomlNode& entry) {
  const bool annotated = entry.kind == TomlNode::Kind::table;
  if (annotated) check_keys(entry);
  const TomlNode& value = annotated ? entry.at("value") : entry;
  const std::string& written = value.text();
  std::string inherited_source;
  try {
    inherited_source = settings.at(entry.key).source;
    settings.set(entry.key, written);
  } catch (const InputError& error) {
    value.fail(error.what());
  }
  if (!annotated || entry.find("provenance") == nullptr) return;
  // In an edited copy of a built-in file, the old source does not vouch for the new value.
  const std::string provenance = provenance_of(entry);
  if (provenance == "unverified" || entry.text_or("source") != inherited_source) {
    settings.set_provenance(entry.key, provenance, entry.text_or("source"));
  }
}

}  // namespace oldiron
