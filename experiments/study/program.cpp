#include "experiments/study/program.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::study {
namespace {

// Braces around anything but a plain name are left as they are.
template <class ValueOf>
void fill_in_words(runs::Program& program, ValueOf value_of) {
  for (std::vector<std::string>* words : {&program.arguments, &program.flags}) {
    for (std::string& word : *words) {
      for (std::size_t open = 0; (open = word.find('{', open)) != std::string::npos;) {
        const std::size_t close = word.find('}', open);
        const std::string name = word.substr(open + 1, close - open - 1);
        if (close == std::string::npos || !is_plain_name(name, "_")) {
          ++open;
          continue;
        }
        const std::string value = value_of(lower_case(name));
        word.replace(open, close - open + 1, value);
        open += value.size();
      }
    }
  }
}

}  // namespace

void read_program(const TomlNode& table, const std::filesystem::path& folder,
                  runs::Program& program) {
  const auto file_of = [&](const TomlNode& node) {
    std::filesystem::path file = folder / node.text();
    std::error_code ignored;
    if (!is_regular_file(file, ignored))
      node.fail(fmt::format("there is no file {}", quote(file.string())));
    return file;
  };
  if (table.find("workload") != nullptr) program.file.clear();
  if (const TomlNode* file = table.find("program")) {
    if (table.find("workload") != nullptr) file->fail("give 'program' or 'workload', not both");
    program.file = file_of(*file);
  }
  if (const TomlNode* file = table.find("stdin")) program.console_input = file_of(*file);
  if (table.find("arguments") != nullptr) program.arguments = table.texts("arguments");
  if (table.find("flags") != nullptr) program.flags = table.texts("flags");
  if (table.find("files") != nullptr) program.files.clear();
  for (const TomlNode& file : table.list("files")) program.files.push_back(file_of(file));
}

Component component_of(const runs::Program& program) {
  Component component{.name = program.file};
  runs::Program copy = program;
  fill_in_words(copy, [&](const std::string& name) {
    const std::string key = "program." + name;
    if (name != "procs" && name != "seed" && !component.settings.has(key)) {
      component.settings.declare({.key = key, .meaning = "the program's own", .provenance = "user"},
                                 "MACHINE");
    }
    return name;
  });
  return component;
}

runs::Program filled_in(runs::Program program, const Simulation& point) {
  fill_in_words(program, [&](const std::string& name) {
    if (name == "procs") return std::to_string(point.procs);
    if (name == "seed") return std::to_string(point.seed);
    const std::string& value = point.workload.settings.text("program." + name);
    if (value.empty()) {
      throw InputError(
          fmt::format("{{{0}}} has no value: give program.{0} a setting or an axis", name));
    }
    return value;
  });
  return program;
}

}  // namespace oldiron::study
