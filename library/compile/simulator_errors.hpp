#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "workloads/common/host/offers.hpp"

namespace oldiron {

// What a simulator is compiled from, in this order. All paths are absolute.
struct SimulatorSources {
  std::vector<std::string> flags;
  std::filesystem::path model;  // a user's, or empty
  std::filesystem::path engine;
  bool engine_is_users = false;
  ModelKind kind;
  std::filesystem::path main;

  std::vector<std::filesystem::path> users_files() const {
    std::vector<std::filesystem::path> files;
    if (!model.empty()) files.push_back(model);
    if (engine_is_users) files.push_back(engine);
    return files;
  }
};

// Why the compiler refused them, as one line about the user's file that is at fault.
std::string explain_failure(const SimulatorSources& sources, const std::string& compiler_output);

}  // namespace oldiron
