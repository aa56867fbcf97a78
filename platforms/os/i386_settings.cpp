#include "platforms/os/i386_settings.hpp"

#include "platforms/core/files.hpp"

namespace oldiron::os {

cpu::I386Costs i386_costs(const Settings& settings) {
  const std::string& timing = settings.text("fpu.timing");
  return {read_text(resource("platforms/cpu/i386-clocks.csv")),
          {.index_clocks = settings.small_count("cpu.index_penalty"),
           .misaligned_clocks = settings.small_count("cpu.misaligned_penalty"),
           .fpu_issue_clocks = settings.small_count("fpu.issue"),
           .fpu_range_point = timing == "fastest"   ? 0
                              : timing == "slowest" ? 1
                                                    : 0.5}};
}

Processor::Config i386_config(const Settings& settings) {
  const double period = 1 / settings.number("cpu.clock");
  return {.period = from_seconds(period),
          .execution_period =
              from_seconds(period * (1 + settings.number("cpu.prefetch_allowance") / 100)),
          .quantum = settings.has("quantum") ? from_seconds(settings.number("quantum")) : 0,
          .time_slice = from_seconds(settings.number("os.time_slice"))};
}

}  // namespace oldiron::os
