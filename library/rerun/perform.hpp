#pragma once

#include <filesystem>

#include "include/oldiron/observe.hpp"
#include "library/rerun/unpacked.hpp"

namespace oldiron::runs {

struct Means {
  Places places;
  std::filesystem::path executable;  // if it is already built
  Observation observation;
};

// The guest that an order runs: in the cache, or else put at `spare`. Throws InputError.
std::filesystem::path build_guest(const Record& order, const Places& places,
                                  const std::filesystem::path& spare);

// Makes the run of an order of a program or a simulation, without its reference. Throws InputError.
Record perform(const Record& order, const Means& means);

// Sets the speedup, and for a simulation whether it is verified.
void compare_runs(Record& record, const Record& reference);

// Why a run is not verified.
std::string failure_of(const Record& record);

// Whether it is of a user's program rather than of a simulator.
bool is_of_program(const Record& record);

}  // namespace oldiron::runs
