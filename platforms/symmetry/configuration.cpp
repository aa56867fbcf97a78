#include "platforms/symmetry/configuration.hpp"

namespace oldiron::symmetry {

Bus::Config bus_config(const Settings& settings) {
  return {.cycle = from_seconds(1 / settings.number("bus.clock")),
          .width_bytes = settings.small_count("bus.width"),
          .arbitration_cycles = settings.small_count("bus.arbitration"),
          .outstanding_reads = settings.small_count("bus.outstanding_reads"),
          .outstanding_writes = settings.small_count("bus.outstanding_writes"),
          .line_bytes = settings.small_count("cache.line")};
}

}  // namespace oldiron::symmetry
