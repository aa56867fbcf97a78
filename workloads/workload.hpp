#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "include/guest/oldiron/setup.hpp"
#include "include/oldiron/settings.hpp"

namespace oldiron {

// A built-in workload. Its parameters are in workloads/NAME/workload.toml, and its guest code is
// oldiron::NAME::Model in workloads/NAME/model.hpp.
struct Workload {
  std::string_view name;
  // Fills in the network for `setup.processors`. Throws InputError.
  void (*build)(const Settings& settings, pdes::Setup& setup);
};

const std::vector<Workload>& workloads();

}  // namespace oldiron
