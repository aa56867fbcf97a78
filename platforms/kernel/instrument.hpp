#pragma once

#include "include/oldiron/run_request.hpp"

namespace oldiron {

struct Probes;

// Watches a run from within the emulating process, and never yields to SystemC.
class Instrument {
 public:
  virtual ~Instrument() = default;
  // Before the machine is built.
  virtual void attach(const RunRequest& request) = 0;
  // After that, and still before the machine is built.
  virtual void listen(Probes& /*probes*/) {}
  // While the machine still exists. Throws InputError.
  virtual void finish(const Record& record) = 0;
};

}  // namespace oldiron
