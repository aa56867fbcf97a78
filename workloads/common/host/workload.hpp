#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "include/oldiron/record.hpp"
#include "include/oldiron/run_request.hpp"
#include "workloads/common/host/offers.hpp"

namespace oldiron {

// What a builder is asked for.
struct BuildRequest {
  Settings settings;  // the workload's and the engine's
  unsigned procs = 1;
  std::uint64_t seed = 1;
  std::filesystem::path waveform_file;  // may be empty
  ModelKind kind{};                     // that the engine runs
};

// A simulator's side of one run.
struct GuestWork {
  std::vector<std::string> inputs;  // for each of its processes
  // From what it wrote, and the seconds that it took.
  std::function<void(const std::string& output, double seconds, Record::Simulation&)> read_result;
  OutputReducer reducer;  // for output that is too long to keep; read_result gets what is left
};

// By the setting that names each.
using InputFiles = std::map<std::string, std::filesystem::path>;
// Of a setting that is a file or else this word.
InputFiles file_unless(const Settings& settings, const std::string& key, std::string_view word);

// The builder of a workload, whose offers and parameters are in workloads/NAME/workload.toml.
struct Workload {
  std::string_view name;
  // Both throw InputError. The first is quick.
  void (*check)(const BuildRequest& request);
  GuestWork (*prepare)(const BuildRequest& request);
  // The files that these settings make it read. May be null.
  InputFiles (*files)(const Settings& settings) = nullptr;
};

const std::vector<const Workload*>& workloads();
// Throws InputError.
const Workload& workload_named(const std::string& name);
// In the order of preference.
const std::vector<Offer>& offers_of(const Workload& workload);

}  // namespace oldiron
