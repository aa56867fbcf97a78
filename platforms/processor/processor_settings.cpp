#include "platforms/processor/processor_settings.hpp"

#include "base/files.hpp"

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

cpu::OperationClocks operation_clocks(const Settings& settings) {
  return {.taken_branch = settings.small_count("cpu.taken_branch"),
          .multiply = settings.small_count("cpu.multiply"),
          .divide = settings.small_count("cpu.divide"),
          .trap = settings.small_count("cpu.trap"),
          .float_add = settings.small_count("fpu.add"),
          .float_multiply = settings.small_count("fpu.multiply"),
          .float_divide = settings.small_count("fpu.divide"),
          .square_root = settings.small_count("fpu.square_root"),
          .transcendental = settings.small_count("fpu.transcendental")};
}

Pacing shared_memory_pacing(const Emulation& emulation, bool is_alone, bool has_own_listener) {
  if (emulation.request.machine.settings.number("quantum") == 0) return Pacing::lockstep;
  if (is_alone) return Pacing::private_memory;
  return has_own_listener || emulation.probes.follow_processors() ? Pacing::lockstep
                                                                  : Pacing::shared_memory;
}

ProcessorConfig processor_config(const Settings& settings, Pacing pacing) {
  const double period = 1 / settings.number("cpu.clock");
  const auto if_any = [&](const char* key) { return settings.has(key) ? settings.number(key) : 0; };
  return {.pacing = pacing,
          .period = from_seconds(period),
          .execution_period = from_seconds(period * (1 + if_any("cpu.prefetch_allowance") / 100)),
          .quantum = from_seconds(if_any("quantum")),
          .time_slice = from_seconds(settings.number("os.time_slice"))};
}

}  // namespace oldiron::os
