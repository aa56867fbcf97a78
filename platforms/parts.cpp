#include "platforms/parts.hpp"

#include "platforms/catalog.hpp"
#include "platforms/processor/time_account.hpp"

namespace oldiron {
namespace {

std::vector<std::string> machines_with(auto MachineModel::* part) {
  std::vector<std::string> names = machine_names();
  std::erase_if(names,
                [&](const std::string& name) { return machine_model(name).*part == nullptr; });
  return names;
}

}  // namespace

std::vector<std::string> machines_with_snooping_caches() {
  return machines_with(&MachineModel::replay_references);
}

std::vector<std::string> machines_with_network() {
  return machines_with(&MachineModel::replay_messages);
}

void forget_shape(Machine& machine) {
  if (const auto forget = machine_model(machine.base).forget_shape) forget(machine.settings);
}

const std::vector<TimeShare>& time_shares() {
  static const std::vector<TimeShare> all = [] {
    std::vector<TimeShare> shares(os::processor_shares.begin(), os::processor_shares.end());
    for (const std::string& name : machine_names()) {
      const std::span<const TimeShare> more = machine_model(name).coprocessor_shares;
      shares.insert(shares.end(), more.begin(), more.end());
    }
    return shares;
  }();
  return all;
}

}  // namespace oldiron
