#pragma once

#include <array>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "platforms/kernel/supervisor.hpp"
#include "platforms/os/application.hpp"
#include "platforms/os/scheduler.hpp"

namespace oldiron::os {

class Board;
class Crew;

struct SignalAction {
  Address handler = 0;  // 0 is the default, 1 ignores
  std::uint32_t flags = 0;
  Address restorer = 0;
  std::array<std::uint32_t, 2> mask{};
};

// A loaded guest, or on a machine without shared memory one node's copy of it: all that its
// threads share, and that system calls act on.
struct Process {
  // Loads the program and makes its first thread ready. Throws InputError.
  Process(Application& its_application, Supervisor& run_supervisor, unsigned index,
          unsigned processors);

  void exit(int status);
  bool ended() const { return exited || supervisor.ended(); }
  std::string describe_place(const cpu::Registers& registers) const;
  bool overlaps_text(Address start, std::uint64_t bytes) const;

  Application& application;
  Supervisor& supervisor;
  unsigned number;
  Board* board = nullptr;
  Crew* crew = nullptr;  // host threads for its processor, if the machine has any
  std::function<void(int status)> on_exit;  // ends the run, unless a machine replaces it
  std::function<void(Address page, unsigned node)> place_page;  // if nodes have memories
  bool exited = false;
  AddressSpace memory;
  Scheduler scheduler;
  std::string working_folder = ".";
  std::vector<File> files;  // by descriptor
  std::array<SignalAction, 64> signal_actions{};
  Address heap_start = 0;
  Address heap_end = 0;
  std::uint32_t refused_bytes = 0;  // of the last request for memory that could not be met
  std::mt19937 random;
};

}  // namespace oldiron::os
