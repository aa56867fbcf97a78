#include "platforms/symmetry/configuration.hpp"

#include "platforms/core/files.hpp"

namespace oldiron::symmetry {
cpu::I386Costs instruction_costs(const Settings& settings) {
  const std::string& timing = settings.text("fpu.timing");
  return {read_text(resource("platforms/cpu/i386-clocks.csv")),
          {.index_clocks = settings.small_count("cpu.index_penalty"),
           .misaligned_clocks = settings.small_count("cpu.misaligned_penalty"),
           .fpu_issue_clocks = settings.small_count("fpu.issue"),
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

Bus::Config bus_config(const Settings& settings) {
  return {.cycle = from_seconds(1 / settings.number("bus.clock")),
          .width_bytes = settings.small_count("bus.width"),
          .arbitration_cycles = settings.small_count("bus.arbitration"),
          .outstanding_reads = settings.small_count("bus.outstanding_reads"),
          .outstanding_writes = settings.small_count("bus.outstanding_writes")};
}

}  // namespace oldiron::symmetry
