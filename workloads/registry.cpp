#include "workloads/queueing/builder.hpp"
#include "workloads/workload.hpp"

namespace oldiron {

const std::vector<Workload>& workloads() {
  static const std::vector<Workload> all{
      {"queueing", queueing::build},
  };
  return all;
}

}  // namespace oldiron
