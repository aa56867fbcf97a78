#pragma once

// Engines as their folders declare them. A built-in engine is every engines/KIND/NAME of its name.

#include <filesystem>
#include <span>
#include <string>

#include "include/oldiron/simulate.hpp"
#include "workloads/common/host/offers.hpp"

namespace oldiron {

// An engine's code for one kind of model.
struct EngineFolder {
  static constexpr const char* declaration = "engine.toml";
  static constexpr const char* header = "engine.hpp";

  std::filesystem::path path;  // absolute
  ModelKind kind;
  bool is_sequential = false;
};

// Both throw InputError.
Component built_in_engine(const std::string& name);
Component engine_in(const std::filesystem::path& folder);

// A path, or a plain name that no built-in engine has and a folder in `from` has.
bool names_an_engine_folder(const std::string& name, const std::filesystem::path& from = ".");

std::span<const EngineFolder> folders_of(const Component& engine);

}  // namespace oldiron
