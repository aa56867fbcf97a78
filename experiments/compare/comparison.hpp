#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "experiments/study/results.hpp"

namespace oldiron::compare {

// What the command line asks for. An empty list is the default.
struct Request {
  std::string workload;
  std::vector<std::string> machines;
  std::vector<std::string> engines;
  std::vector<unsigned> procs;
  std::vector<std::string> assignments;
  std::uint64_t seed = 1;
  double cutoff = 0.1;
};

// A combination, or with `procs` one count of it, that cannot work.
struct Exclusion {
  std::string machine;
  std::string engine;
  std::optional<unsigned> procs;
  std::string why;
};

enum class Status : std::uint8_t { verified, cut_off, refused, failed };

// Of a point that has run.
Status status_of(const study::Point& point);
std::string_view name_of(Status status);

// How an ideal speedup divides: into what is got, the machine's loss and the protocol's.
struct Losses {
  std::optional<double> ideal;     // the processors, or the critical path's bound if that is less
  std::optional<double> protocol;  // from the ideal to free communication
  std::optional<double> machine;   // from there to the machine as it is
};

// One engine on so many processors of one machine, as it is and with free communication.
struct Pair {
  const study::Point& real;
  const study::Point& free;

  // Only of runs that were verified.
  Losses losses() const;
};

// A study with a figure for each machine, and two curves for each engine.
struct Comparison {
  study::Results outcome;  // each point is followed by its twin with free communication
  std::vector<Exclusion> exclusions;

  // Of one figure, or of all.
  std::vector<Pair> pairs(const study::Figure* figure = nullptr) const;
};

// Checks all that can be checked before anything runs. Throws InputError, also if nothing can run.
Comparison plan(const Request& request);

}  // namespace oldiron::compare
