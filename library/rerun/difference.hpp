#pragma once

#include <functional>
#include <string>

#include "include/oldiron/record.hpp"

namespace oldiron::runs {

// What gives two records of one run the right to differ in their times; empty if nothing does.
std::string timing_change(const Record& before, const Record& now);

// The first time or counter that differs; empty if none does.
std::string timing_difference(const Record& before, const Record& now);

// The first result that differs; empty if none does. A value that a run reports is a result if the
// `witness`, a run of the same work with other timing, reports the same. It is asked for only if
// that matters.
std::string result_difference(const Record& before, const Record& now,
                              const std::function<Record()>& witness);

}  // namespace oldiron::runs
