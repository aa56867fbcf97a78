#include "tools/observe/instruments.hpp"
namespace oldiron::observing {
std::shared_ptr<Instrument> instruction_instrument(const Observation&, const RunRequest&) {
  return nullptr;
}
}  // namespace oldiron::observing
