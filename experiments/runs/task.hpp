#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "experiments/runs/store.hpp"
#include "library/rerun/unpacked.hpp"

namespace oldiron::runs {

// One run whose record belongs in a store.
struct Task {
  Record order;
  std::filesystem::path executable;
  Places places;
  std::string reference;  // the key of the run that it is compared with, if any
  bool is_reference = false;
  double patience = 0;  // how long its timed region may last; 0 for no limit
  std::string key;
};

// Of all that a task's record depends on. `guest` is its executable's guest_digest().
std::string key_of(const Task& task, const std::string& guest);
// Of what is loaded, which does not depend on where it was compiled. Throws InputError.
std::string guest_digest(const std::filesystem::path& executable);

// Why a task left no record. It is tried again the next time.
struct Failure {
  static constexpr const char* refused = "refused";    // bad input
  static constexpr const char* lost = "lost";          // the host or the cluster failed it
  static constexpr const char* unstored = "unstored";  // no other record could be stored either
  std::string ending;
  std::string why;
};

// Makes the run and stores its record, unless that is there already.
std::optional<Failure> carry_out(const Task& task, const Store& store);

// For another process of the same build. The second throws InputError.
std::string to_bytes(const Task& task);
Task task_from_bytes(const std::string& bytes);

}  // namespace oldiron::runs
