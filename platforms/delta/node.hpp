#pragma once

#include <string>

#include "platforms/delta/configuration.hpp"
#include "platforms/processor/inspector.hpp"

namespace oldiron::delta {

// An i860 with its caches, its own memory, and the NX kernel.
class Node : public sc_core::sc_module {
 public:
  struct Config {
    os::ProcessorConfig processor;
    NodeCaches::Config caches;
    NxKernel::Config kernel;
  };

  Node(const sc_core::sc_module_name& name, unsigned number, const Config& config,
       os::Application& application, Supervisor& supervisor, Partition& partition,
       Network& network);

  os::Process& process() { return process_; }
  void kill();
  void add_counters_to(Counters& counters) const;

  // Whether it can do nothing more unless a message comes.
  bool is_stuck();
  struct Doing {
    std::string_view one;   // the verb for one node
    std::string_view many;  // and for several
    std::string detail;
    cpu::Registers registers;
  };
  Doing doing(bool stuck);

 private:
  unsigned number_;
  os::Process process_;
  NxKernel kernel_;
  cpu::HitFilter fetch_filter_;
  os::Processors processors_;  // the one
  NodeCaches caches_;
};

}  // namespace oldiron::delta
