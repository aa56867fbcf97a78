#include "library/rerun/unpacked.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/digest.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "library/rerun/kept_input.hpp"
#include "library/simulate/engines.hpp"

namespace oldiron::runs {
namespace {

namespace fs = std::filesystem;

constexpr std::ptrdiff_t most_levels_up = 32;

std::ptrdiff_t levels_up(const Record::Input& input) {
  const fs::path name = fs::path(input.name).lexically_normal();
  return std::count(name.begin(), name.end(), "..");
}

// A record may be anyone's, and must put no file outside the scratch folder.
void check_name(const Record::Input& input) {
  const fs::path name = fs::path(input.name).lexically_normal();
  const bool may_be_included = input.role == role::header || input.role == role::engine;
  if (name.is_absolute() || !name.has_filename() || input.name.find('\0') != std::string::npos ||
      levels_up(input) > (may_be_included ? most_levels_up : 0)) {
    throw InputError(fmt::format("an input of a record cannot be called {}", quote(input.name)));
  }
}

// The first records did not say what a variant was based on, but their settings show it.
std::string base_of(const Record& record) {
  if (!record.origin.base.empty()) return record.origin.base;
  std::pair<std::ptrdiff_t, std::string> best{0, record.machine};
  for (const std::string& name : machine_names()) {
    std::ptrdiff_t fit = name == record.machine ? 1 : 0;
    const Machine machine = load_machine(name);
    for (const Parameter& parameter : machine.settings.parameters()) {
      fit += record.settings.contains(parameter.key) ? 2 : -2;
    }
    best = std::max(best, {fit, name});
  }
  return best.second;
}

}  // namespace

Unpacked::Unpacked(const Record& record, Places places)
    : record_(record),
      places_(std::move(places)),
      source_folder_(scratch_ / "source"),
      engine_folder_(scratch_ / "engine") {
  std::ptrdiff_t depth = 0;
  for (const Record::Input& input : record.origin.inputs) {
    check_name(input);
    depth = std::max(depth, levels_up(input));
  }
  for (; depth > 0; --depth) {
    source_folder_ /= "_";
    engine_folder_ /= "_";
  }
  make_folder(source_folder_);
  make_folder(guest_folder());
  for (const Record::Input& input : record.origin.inputs) {
    files_.emplace(input.role, unpack(input, files_.size()));
  }
}

fs::path Unpacked::unpack(const Record::Input& input, std::size_t index) {
  const bool is_source =
      input.role == role::program || input.role == role::header || input.role == role::engine;
  const fs::path folder = input.role == role::file     ? guest_folder()
                          : input.role == role::engine ? engine_folder_
                          : is_source                  ? source_folder_
                                                       : scratch_ / fmt::format("input{}", index);
  fs::path copy = (folder / input.name).lexically_normal();
  make_folder(copy.parent_path());
  if (!input.encoding.empty()) {
    write_file(copy, contents_of(input));
  } else if (input.role == role::file || is_source) {
    fs::copy_file(find(input), copy, fs::copy_options::overwrite_existing);
  } else {
    return input.name == "-" ? "-" : find(input);
  }
  return copy;
}

fs::path Unpacked::find(const Record::Input& input) const {
  Places candidates;
  if (const auto setting = record_.settings.find(input.role); setting != record_.settings.end()) {
    candidates.emplace_back(to_text(setting->second));
  }
  std::error_code ignored;
  for (const fs::path& place : places_) {
    candidates.push_back(is_directory(place, ignored) ? place / input.name : place);
  }
  bool differs = false;
  for (const fs::path& file : candidates) {
    if (file.filename() != fs::path(input.name).filename() || !exists(file, ignored)) continue;
    if (input.digest.empty() || digest_of_file(file) == input.digest) return file;
    differs = true;
  }
  throw InputError(differs ? quote(input.name) + " is no longer the file that the run read"
                           : "the record does not hold " + quote(input.name) +
                                 ": put that file beside it");
}

fs::path Unpacked::first_of(std::string_view role) const {
  const auto found = files_.find(role);
  return found == files_.end() ? "" : found->second;
}

Machine Unpacked::machine() const {
  const std::string base = base_of(record_);
  if (names_a_file(base)) throw InputError(unknown_name("machine", base, machine_names()));
  Machine machine = load_machine(base);
  machine.name = record_.machine;
  for (const auto& [key, value] : record_.settings) {
    if (machine.settings.has(key)) machine.settings.set(key, to_text(value));
  }
  return machine;
}

Component Unpacked::engine(const std::string& name) const {
  if (!files_.contains(role::engine)) return built_in_engine(name);
  Component outside = engine_in(engine_folder_);
  outside.name = name;
  return outside;
}

Simulation Unpacked::simulation() const {
  const Record::Simulation what = record_.simulation.value_or(Record::Simulation{});
  const bool is_users = names_a_file(what.workload) || files_.contains(role::program);
  Simulation simulation{.machine = machine(),
                        .workload = load_workload(is_users ? program().string() : what.workload),
                        .engine = engine(what.engine),
                        .procs = record_.procs,
                        .seed = record_.seed,
                        .max_seconds = record_.origin.max_seconds};
  for (const auto& [key, value] : record_.settings) {
    simulation.set(key, files_.contains(key) ? first_of(key).string() : to_text(value));
  }
  return simulation;
}

fs::path Unpacked::program() const {
  if (files_.contains(role::program)) return first_of(role::program);
  return find({.name = record_.simulation ? record_.simulation->workload : record_.program});
}

std::vector<std::string> Unpacked::traces() const {
  std::vector<std::string> traces;
  for (const auto& [its_role, file] : files_) {
    if (its_role == role::trace) traces.push_back(file);
  }
  if (!traces.empty()) return traces;
  for (const std::string& name : record_.arguments) {
    traces.push_back(name == "-" ? name : find({.name = name}).string());
  }
  return traces;
}

fs::path Unpacked::console_input() const { return first_of(role::console); }

std::string Unpacked::without_own_paths(std::string message) const {
  for (const auto& [its_role, file] : files_) {
    if (!file.string().starts_with(scratch_.path().string())) continue;
    message = replace_all(message, file.parent_path().string() + "/", "");
  }
  return message;
}

void Unpacked::restore_names(Record& made) const {
  made.origin.options = record_.origin.options;
  made.origin.inputs = record_.origin.inputs;
  made.diagnosis = without_own_paths(made.diagnosis);
  for (const auto& [key, value] : record_.settings) {
    if (files_.contains(key) || !made.settings.contains(key)) made.settings[key] = value;
  }
}

}  // namespace oldiron::runs
