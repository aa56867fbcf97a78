#include "include/oldiron/error.hpp"
#include "platforms/core/text.hpp"
#include "workloads/calls/builder.hpp"
#include "workloads/logic/builder.hpp"
#include "workloads/queueing/builder.hpp"
#include "workloads/workload.hpp"

namespace oldiron {

const std::vector<const Workload*>& workloads() {
  static const std::vector<const Workload*> all{&queueing::workload, &calls::workload,
                                                &logic::workload};
  return all;
}

const Workload& workload_named(const std::string& name) {
  std::vector<std::string> names;
  for (const Workload* workload : workloads()) {
    if (workload->name == name) return *workload;
    names.emplace_back(workload->name);
  }
  throw InputError(unknown_name("workload", name, names));
}

}  // namespace oldiron
