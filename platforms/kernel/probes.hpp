#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/descriptor.hpp"
#include "platforms/cpu/access.hpp"
#include "platforms/kernel/outcome.hpp"
#include "platforms/kernel/timeline.hpp"

namespace oldiron {

class Supervisor;

namespace cpu {
struct Op;
}
namespace os {
class Processor;
}

// An instruction that is about to be executed.
struct InstructionStart {
  os::Processor& processor;
  const cpu::Op& op;
  bool is_abandoned = false;  // a listener has sent the thread elsewhere, to the core's eip
};

// One access to one line.
struct MemoryReference {
  std::uint32_t address = 0;
  cpu::Access kind = cpu::Access::read;
  Picoseconds time = 0;
  Picoseconds stall = 0;
  Outcome outcome = Outcome::hit;
};

// All that can be watched of a run, on any machine. Listeners join before the machine is built.
// Listening changes no timing.
struct Probes {
  Timeline timeline;
  Probe<Picoseconds> first_timed_region;
  // Many times in each of the host's seconds, while the machine stands still. A listener may throw.
  Probe<const Supervisor&> pause;

  Probe<os::Processor&> processor_built;
  Probe<InstructionStart&> instruction;
  Probe<const os::Processor&, const MemoryReference&> reference;
  // The clocks of an oldiron_spin.
  Probe<const os::Processor&, std::uint64_t> spin;
  Probe<const os::Processor&, const std::string&> fault;

  // A path in the guest's folder, the file, and whether it has contents from before the call.
  Probe<const std::string&, const Descriptor&, bool> file_opened;
  Probe<std::string_view> console_read;
  Probe<std::string_view> console_write;  // before it is written

  // Whether anyone listens to what processors do between their calls.
  bool follow_processors() const {
    return timeline.has_listeners() || instruction.has_listeners() || reference.has_listeners();
  }
};

}  // namespace oldiron
