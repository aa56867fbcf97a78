#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "include/oldiron/record.hpp"

namespace oldiron {

struct TimeShare {
  std::string_view measure;  // in percent of all processors' time
  std::string_view counter;
  std::string_view label;

  bool of_array() const { return counter.starts_with("array."); }
};

inline constexpr std::array time_shares{
    TimeShare{"work", "cpu.work_ns", "work"},
    TimeShare{"search", "cpu.search_ns", "searching"},
    TimeShare{"synchronize", "cpu.synchronize_ns", "synchronizing"},
    TimeShare{"messages", "cpu.message_ns", "messages"},
    TimeShare{"stalls", "cpu.stall_ns", "memory stalls"},
    TimeShare{"bus_waits", "cpu.queued_ns", "contention"},
    TimeShare{"idle", "cpu.idle_ns", "idle"},
    TimeShare{"compute", "array.compute_ns", "computing"},
    TimeShare{"overhead", "array.overhead_ns", "call overhead"},
    TimeShare{"indirect", "array.indirect_ns", "indirect addressing"},
    TimeShare{"router", "array.router_ns", "router"},
    TimeShare{"grid", "array.grid_ns", "grid and scans"},
    TimeShare{"global", "array.global_ns", "global operations"},
    TimeShare{"array_idle", "array.idle_ns", "array idle"},
};

// Whether a SIMD array did anything. If so its shares divide the time and the processors' are 0;
// if not, the other way round.
bool used_array(const Record& record);

// Before a name, it picks the result's number even if the record has a measure of that name.
inline constexpr std::string_view result_prefix = "result_";

// One of the time shares, bus_use, scheduling or barriers (percent), procs, seconds, instructions,
// speedup, sequential_seconds, a number in the result, or a counter.
std::optional<double> measure_of(const Record& record, std::string_view measure);

}  // namespace oldiron
