#include "platforms/processor/pacer.hpp"

#include <algorithm>

#include "platforms/processor/private_pacer.hpp"
#include "platforms/processor/shared_pacer.hpp"

namespace oldiron::os {

void Pacer::change_activity(unsigned activity, std::uint64_t clock) {
  thread().activity = activity;
  account_.change_activity(activity, account_.time_at(clock));
}

void Pacer::resume() {
  account_.in_present_activity(agenda_.now() - std::min(agenda_.now(), local_time()));
}

std::unique_ptr<Pacer> make_pacer(const Pacer::Parts& parts) {
  if (parts.config.pacing == Pacing::private_memory) return std::make_unique<PrivatePacer>(parts);
  return std::make_unique<SharedPacer>(parts);
}

}  // namespace oldiron::os
