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
};

inline constexpr std::array time_shares{
    TimeShare{"work", "cpu.work_ns", "work"},
    TimeShare{"search", "cpu.search_ns", "searching"},
    TimeShare{"synchronize", "cpu.synchronize_ns", "synchronizing"},
    TimeShare{"messages", "cpu.message_ns", "messages"},
    TimeShare{"stalls", "cpu.stall_ns", "cache stalls"},
    TimeShare{"bus_waits", "cpu.queued_ns", "bus waits"},
    TimeShare{"idle", "cpu.idle_ns", "idle"},
};

// One of the time shares, bus_use (percent), seconds, instructions, speedup, sequential_seconds, or
// a number in the result.
std::optional<double> measure_of(const Record& record, std::string_view measure);

}  // namespace oldiron
