#include "library/simulate/engines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/files.hpp"
#include "base/parameter_file.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

// Of "shared memory or messages", or "shared memory, messages".
Words alternatives_in(const std::string& needs) {
  return split(replace_all(lower_case(needs), " or ", ","), ',');
}

// In its one spelling.
std::string read_needs(const TomlNode& value) {
  std::set<Communication> any_of;
  for (const TomlNode& item :
       value.kind == TomlNode::Kind::array ? value.items : std::vector{value}) {
    for (const std::string& word : alternatives_in(item.text())) {
      const std::optional<Communication> communication = communication_named(word);
      if (!communication) {
        item.fail(unknown_name("communication", trim(word),
                               {communication_names.begin(), communication_names.end()}));
      }
      any_of.insert(*communication);
    }
  }
  if (any_of.empty()) value.fail("'needs' is empty, so the engine would run on no machine");
  Words names;
  for (const Communication communication : any_of) names.emplace_back(name_of(communication));
  return fmt::to_string(fmt::join(names, " or "));
}

fs::path absolute_folder(const fs::path& folder) {
  const fs::path path = fs::absolute(folder).lexically_normal();
  return path.has_filename() ? path : path.parent_path();
}

// `owner` is what the user can ask `oldiron describe` about.
Component read_engine(const fs::path& folder, const std::string& owner) {
  const TomlNode file = read_toml(folder / EngineFolder::declaration);
  allow_beside_parameters(
      file, {"format", "name", "summary", "kind", "needs", "needs_ordered_channels", "sequential"});
  const EngineFolder code{absolute_folder(folder), read_model_kind(file.at("kind")),
                          file.flag_at("sequential")};
  const bool runs_anywhere = code.is_sequential && file.find("needs") == nullptr;
  Component engine{.name = std::string(trim(file.text_or("name"))),
                   .summary = file.at("summary").text(),
                   .settings = declare_parameters(file, owner),
                   .needs = runs_anywhere ? "" : read_needs(file.at("needs")),
                   .needs_ordered_channels = file.flag_at("needs_ordered_channels"),
                   .outside = std::make_shared<EngineFolder>(code)};
  if (engine.name.empty()) engine.name = code.path.filename();
  if (engine.needs_ordered_channels && code.kind != ModelKind::lp) {
    file.at("needs_ordered_channels").fail("only the kind 'lp' has channels");
  }
  return engine;
}

struct BuiltIn {
  Component engine;
  std::vector<EngineFolder> folders;
};

// The first of an engine's kinds speaks for all of them.
std::map<std::string, BuiltIn> read_built_ins() {
  std::multimap<ModelKind, Component> parts;
  for (const auto& entry : fs::recursive_directory_iterator(resource("engines"))) {
    if (entry.path().filename() != EngineFolder::declaration) continue;
    const fs::path folder = entry.path().parent_path();
    const Component part = read_engine(folder, folder.filename());
    parts.emplace(part.outside->kind, part);
  }
  std::map<std::string, BuiltIn> all;
  for (auto& [kind, part] : parts) {
    const EngineFolder folder = *std::exchange(part.outside, nullptr);
    auto& [engine, folders] = all.try_emplace(part.name, part).first->second;
    if (part.needs != engine.needs || (!folders.empty() && folders.back().kind == kind)) {
      throw InputError(fmt::format("{}: this and {} are both called {}, and are not one engine",
                                   folder.path.string(), folders.back().path.string(),
                                   quote(part.name)));
    }
    engine.settings.include(part.settings);
    folders.push_back(folder);
  }
  return all;
}

const std::map<std::string, BuiltIn>& built_ins() {
  static const std::map<std::string, BuiltIn> all = read_built_ins();
  return all;
}

}  // namespace

Words engine_names() {
  Words names;
  for (const auto& [name, built_in] : built_ins()) names.push_back(name);
  return names;
}

Component built_in_engine(const std::string& name) {
  const std::string plain = lower_case(trim(name));
  const auto found = built_ins().find(plain);
  if (found == built_ins().end()) throw InputError(unknown_name("engine", plain, engine_names()));
  return found->second.engine;
}

Component engine_in(const fs::path& folder) {
  std::error_code ignored;
  if (!is_directory(folder, ignored)) {
    const bool is_there = exists(folder, ignored);
    if (is_there && folder.filename() == EngineFolder::declaration) {
      return engine_in(folder.has_parent_path() ? folder.parent_path() : ".");
    }
    throw InputError(fmt::format("{}: {}; an engine is a folder with an {} and an {}",
                                 folder.string(), is_there ? "this is a file" : "no such folder",
                                 EngineFolder::declaration, EngineFolder::header));
  }
  for (const char* file : {EngineFolder::declaration, EngineFolder::header}) {
    if (is_regular_file(folder / file, ignored)) continue;
    throw InputError(fmt::format("{}: an engine's folder needs an {}", folder.string(), file));
  }
  return read_engine(folder, folder);
}

bool names_an_engine_folder(const std::string& name, const fs::path& from) {
  std::error_code ignored;
  return names_a_file(name) || (!name.empty() && !built_ins().contains(lower_case(trim(name))) &&
                                is_directory(from / name, ignored));
}

Component load_engine(const std::string& name) {
  return names_an_engine_folder(name) ? engine_in(name) : built_in_engine(name);
}

std::span<const EngineFolder> folders_of(const Component& engine) {
  if (engine.outside) return {engine.outside.get(), 1};
  const auto found = built_ins().find(engine.name);
  if (found == built_ins().end()) return {};
  return found->second.folders;
}

bool Component::runs_on(const Machine& machine) const {
  return needs.empty() || std::ranges::any_of(alternatives_in(needs), [&](const std::string& word) {
           const std::optional<Communication> communication = communication_named(word);
           return communication && machine.has(*communication);
         });
}

}  // namespace oldiron
