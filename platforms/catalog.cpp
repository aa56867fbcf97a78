#include "platforms/catalog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/files.hpp"
#include "base/parameter_file.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "platforms/butterfly/butterfly.hpp"
#include "platforms/cm2/cm2.hpp"
#include "platforms/delta/delta.hpp"
#include "platforms/symmetry/symmetry.hpp"

namespace oldiron {
namespace {

constexpr std::array models{&symmetry::model, &delta::model, &delta::ipsc860_model, &cm2::model,
                            &butterfly::model};

// Of all processors together: the host keeps a tag for each.
constexpr std::uint64_t most_cache_lines = std::uint64_t{1} << 27U;

Machine load_built_in(const std::string& name) {
  const MachineModel& model = machine_model(name);
  const std::filesystem::path folder = resource("platforms") / model.folder;
  const TomlNode file = read_toml(folder / (name + ".toml"));
  Settings settings = declare_parameters(file, name);
  if (const TomlNode* more = file.find("include")) {
    settings.include(declare_parameters(read_toml(folder / more->text()), name));
  }
  return {.name = name,
          .summary = file.at("summary").text(),
          .base = name,
          .communication = std::string(name_of(model.communication)),
          .most_processors = model.most_processors,
          .settings = settings,
          .counters = model.counters(),
          .least_processors = model.least_processors};
}

Machine load_variant(const std::filesystem::path& path) {
  const TomlNode file = read_toml(path);
  const std::string base = lower_case(trim(file.text_or("base", std::string(models[0]->name))));
  Machine machine;
  try {
    machine = load_built_in(base);
  } catch (const InputError& error) {
    file.at("base").fail(error.what());
  }
  machine.name = trim(file.text_or("name"));
  if (machine.name.empty()) machine.name = path.stem().string();
  machine.summary = file.text_or("summary", "a variant of " + base);
  for (const TomlNode& entry : file.leaves("value")) {
    const bool about_the_file = entry.key == "format" || entry.key == "base" ||
                                entry.key == "name" || entry.key == "include" ||
                                entry.key == "summary" ||
                                entry.key.starts_with("free_communication.");
    if (!about_the_file) override_parameter(machine.settings, entry);
  }
  return machine;
}

}  // namespace

std::optional<Communication> communication_named(std::string_view name) {
  const auto found = std::ranges::find(communication_names, lower_case(trim(name)), lower_case);
  if (found == communication_names.end()) return std::nullopt;
  return static_cast<Communication>(found - communication_names.begin());
}

std::vector<std::string> machine_names() {
  std::vector<std::string> names;
  names.reserve(models.size());
  for (const MachineModel* model : models) names.emplace_back(model->name);
  return names;
}

const MachineModel& machine_model(const std::string& name) {
  for (const MachineModel* model : models) {
    if (model->name == name) return *model;
  }
  throw InputError(unknown_name("machine", name, machine_names()));
}

Machine load_machine(const std::string& name_or_file) {
  return names_a_file(name_or_file) ? load_variant(name_or_file)
                                    : load_built_in(lower_case(trim(name_or_file)));
}

unsigned default_processors(const Machine& machine) {
  const auto implied = machine_model(machine.base).implied_processors;
  return implied == nullptr ? 1 : std::max(1U, implied(machine.settings));
}

void check_machine(const Machine& machine, unsigned procs) {
  if (procs < machine.least_processors || procs > machine.most_processors) {
    throw InputError(fmt::format("--procs cannot be {}: {} has {} to {} processors", procs,
                                 machine.name, machine.least_processors, machine.most_processors));
  }
  machine_model(machine.base).check(machine.settings, procs);
  check_cache_lines(machine.settings, procs);
}

void check_cache_lines(const Settings& settings, unsigned procs) {
  if (!settings.has("cache.size")) return;
  const std::uint64_t lines = settings.count("cache.size") / settings.count("cache.line");
  if (lines * procs <= most_cache_lines) return;
  throw InputError(fmt::format(
      "cache.size={} and cache.line={} on {} processors make {} lines, past the limit of {}",
      settings.text("cache.size"), settings.text("cache.line"), procs, lines * procs,
      most_cache_lines));
}

}  // namespace oldiron
