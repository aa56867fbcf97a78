#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "include/oldiron/record.hpp"
#include "platforms/parts.hpp"

namespace oldiron {

// The unit whose time shares divide a run's time: a coprocessor if it did anything, and otherwise
// the processors. The shares of all other units are 0.
std::string_view busy_unit(const Record& record);

// Before a name, it picks the result's number even if the record has a measure of that name.
inline constexpr std::string_view result_prefix = "result_";

// One of the time shares, bus_use, scheduling or barriers (percent), procs, seconds, instructions,
// speedup, sequential_seconds, a number in the result, or a counter.
std::optional<double> measure_of(const Record& record, std::string_view measure);

}  // namespace oldiron
