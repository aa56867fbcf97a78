#pragma once

#include <array>
#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "include/oldiron/run.hpp"
#include "platforms/core/supervisor.hpp"
#include "platforms/cpu/code_cache.hpp"
#include "platforms/os/address_space.hpp"
#include "platforms/os/executable.hpp"
#include "platforms/os/open_file.hpp"
#include "platforms/os/sandbox.hpp"
#include "platforms/os/scheduler.hpp"

namespace oldiron::os {

struct SignalAction {
  Address handler = 0;  // 0 is the default, 1 ignores
  std::uint32_t flags = 0;
  Address restorer = 0;
  std::array<std::uint32_t, 2> mask{};
};

// A loaded guest: all that its threads share, and that system calls act on.
struct Process {
  // Loads the program and makes its first thread ready. Throws InputError.
  Process(const RunRequest& request, RunResult& result, Supervisor& run_supervisor,
          const cpu::CostModel& costs);

  std::string describe_place(const cpu::Registers& registers) const;
  bool overlaps_text(Address start, std::uint64_t bytes) const;

  Supervisor& supervisor;
  std::filesystem::path file;
  Executable program;
  AddressSpace memory;
  cpu::CodeCache code;
  Scheduler scheduler;
  Sandbox sandbox;
  std::string working_folder = ".";
  std::vector<File> files;  // by descriptor
  std::array<SignalAction, 64> signal_actions{};
  Address heap_start = 0;
  Address heap_end = 0;
  std::mt19937 random;
};

}  // namespace oldiron::os
