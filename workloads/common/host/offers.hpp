#pragma once

// What a workload offers the engines, as its workload.toml declares it.

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "include/oldiron/settings.hpp"

namespace oldiron {

struct TomlNode;

// The interface between a model and an engine: `lp` is that of oldiron/model.hpp, and each other is
// the guest code of the workload with its name.
enum class ModelKind : std::uint8_t { lp, logic, calls, ising, gg1, cache_trace };

std::string_view name_of(ModelKind kind);
// Throws InputError.
ModelKind read_model_kind(const TomlNode& value);

// The workload as one kind of model.
struct Offer {
  ModelKind kind;
  std::filesystem::path main;  // the guest's source
  bool has_ordered_channels = false;
  std::map<std::string, std::string> when;  // the settings for which it stands
  std::vector<std::string> constants;       // settings that the guest needs as it is compiled

  bool fits(const Settings& settings) const;
};

// Of the workload.toml in this folder. Throws InputError.
std::vector<Offer> read_offers(const std::filesystem::path& folder);

}  // namespace oldiron
