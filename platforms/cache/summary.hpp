#pragma once

#include <fmt/format.h>

#include "platforms/kernel/counters.hpp"
#include "platforms/kernel/presentation.hpp"

namespace oldiron::cache {

inline SummaryLine summary_of(const Record& record) {
  return {"cache",
          fmt::format(
              "{} misses in {} accesses",
              counter_of(record, "cache.read_misses") + counter_of(record, "cache.write_misses"),
              counter_of(record, "cache.reads") + counter_of(record, "cache.writes"))};
}

}  // namespace oldiron::cache
