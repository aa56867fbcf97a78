#pragma once

#include <filesystem>
#include <vector>

#include "platforms/cpu/code_cache.hpp"
#include "platforms/kernel/hardware.hpp"
#include "platforms/os/executable.hpp"
#include "platforms/os/open_file.hpp"
#include "platforms/os/sandbox.hpp"

namespace oldiron::os {

// What all of a run's processes have in common: the program, its decoded text, the folder and the
// standard streams.
class Application {
 public:
  // Processors that run ahead in shared memory need code that keeps a journal. Throws InputError.
  Application(const Emulation& emulation, const cpu::CostModel& costs, bool runs_ahead = false);

  // Shares the host's pages between processes until they are written.
  void load_into(AddressSpace& memory) const;
  std::vector<File> first_files(unsigned process) const;
  // Descriptor 4 of every process. Hardware may write to it as well.
  OpenFile& model_output() const { return *model_output_; }

  const RunRequest& request;
  const Probes& probes;
  Executable program;
  cpu::CodeCache code;
  Sandbox sandbox;

 private:
  Descriptor loaded_image_;  // the segments, each at its own address
  std::vector<File> streams_;
  File model_output_;
};

}  // namespace oldiron::os
