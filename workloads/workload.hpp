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
#include "include/oldiron/simulate.hpp"

namespace oldiron {

// What a builder is asked for.
struct Order {
  Settings settings;  // the workload's and the engine's
  unsigned procs = 1;
  std::uint64_t seed = 1;
  std::filesystem::path waveform_file;  // may be empty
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

// A built-in workload, whose parameters are in workloads/NAME/workload.toml.
struct Workload {
  std::string_view name;
  // An engine can run the workload if its folder has this file.
  std::string_view engine_header;
  // What follows that file in the guest's source, with {0} for the engine's namespace.
  std::string_view main;
  // Both throw InputError. The first is quick.
  void (*check)(const Order& order);
  GuestWork (*prepare)(const Order& order);
  // The same workload for engines that lack that file.
  const Workload* other_form = nullptr;
  // The form that these settings call for, if that is not always this one. May be null.
  const Workload* (*form_by)(const Settings& settings) = nullptr;
  // Whether its model has a free order, or no channels: see oldiron/model.hpp.
  bool free_order = false;
  // The files that these settings make it read. May be null.
  InputFiles (*files)(const Settings& settings) = nullptr;
};

const std::vector<const Workload*>& workloads();
// Throws InputError.
const Workload& workload_named(const std::string& name);
// Null if the engine can run none of its forms.
const Workload* form_for(const Component& workload, const std::string& engine);

}  // namespace oldiron
