#include "platforms/symmetry/configuration.hpp"

#include "platforms/core/files.hpp"

namespace oldiron::symmetry {
namespace {

unsigned small_count(const Settings& settings, std::string_view key) {
  return static_cast<unsigned>(settings.count(key));
}

}  // namespace

cpu::I386Costs instruction_costs(const Settings& settings) {
  const std::string& timing = settings.text("fpu.timing");
  return {read_text(resource("platforms/cpu/i386-clocks.csv")),
          {.index_clocks = small_count(settings, "cpu.index_penalty"),
           .misaligned_clocks = small_count(settings, "cpu.misaligned_penalty"),
           .fpu_issue_clocks = small_count(settings, "fpu.issue"),
           .fpu_range_point = timing == "fastest"   ? 0
                              : timing == "slowest" ? 1
                                                    : 0.5}};
}

os::Processor::Config processor_config(const Settings& settings) {
  const double period = 1 / settings.number("cpu.clock");
  return {.period = from_seconds(period),
          .execution_period =
              from_seconds(period * (1 + settings.number("cpu.prefetch_allowance") / 100)),
          .quantum = from_seconds(settings.number("quantum")),
          .time_slice = from_seconds(settings.number("os.time_slice"))};
}

cache::Geometry cache_geometry(const Settings& settings) {
  return {small_count(settings, "cache.size"), small_count(settings, "cache.ways"),
          small_count(settings, "cache.line")};
}

Bus::Config bus_config(const Settings& settings) {
  return {.cycle = from_seconds(1 / settings.number("bus.clock")),
          .width_bytes = small_count(settings, "bus.width"),
          .arbitration_cycles = small_count(settings, "bus.arbitration"),
          .outstanding_reads = small_count(settings, "bus.outstanding_reads"),
          .outstanding_writes = small_count(settings, "bus.outstanding_writes")};
}

}  // namespace oldiron::symmetry
