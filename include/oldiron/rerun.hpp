#pragma once

#include <filesystem>
#include <string>

#include "observe.hpp"
#include "record.hpp"

namespace oldiron {

// Makes a record's run again. An input that the record does not hold is looked for by its name in
// `folder`, and then in the current one. What a program prints is in the new record's `output`.
// Throws InputError.
Record rerun(const Record& record, const std::filesystem::path& folder = ".",
             const Observation& observation = {});

// The first thing that two records of one run disagree on; empty if there is none.
std::string difference(const Record& before, const Record& now);

struct CheckedRerun {
  Record record;
  bool agrees = false;
  std::string verdict;  // for the user
};

// rerun() and difference(), except that a record of another version of oldiron or of the guest
// compiler has to agree only in its results, not in what depends on timing.
CheckedRerun rerun_and_check(const Record& record, const std::filesystem::path& folder = ".",
                             const Observation& observation = {});

}  // namespace oldiron
