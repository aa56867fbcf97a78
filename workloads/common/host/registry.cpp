#include "base/files.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/cache-trace/host/builder.hpp"
#include "workloads/calls/host/builder.hpp"
#include "workloads/common/host/workload.hpp"
#include "workloads/gg1/host/builder.hpp"
#include "workloads/ising/host/builder.hpp"
#include "workloads/logic/host/builder.hpp"
#include "workloads/multiprocessor/host/builder.hpp"
#include "workloads/phold/host/builder.hpp"
#include "workloads/queueing/host/builder.hpp"
#include "workloads/sharks/host/builder.hpp"
#include "workloads/user/host/builder.hpp"

namespace oldiron {

const std::vector<const Workload*>& workloads() {
  static const std::vector<const Workload*> all{
      &queueing::workload,       &calls::workload, &logic::workload,
      &multiprocessor::workload, &phold::workload, &ising::workload,
      &sharks::workload,         &gg1::workload,   &cache_trace::workload};
  return all;
}

const Workload& workload_named(const std::string& name) {
  if (names_a_file(name)) return user::workload;
  std::vector<std::string> names;
  for (const Workload* workload : workloads()) {
    if (workload->name == lower_case(trim(name))) return *workload;
    names.emplace_back(workload->name);
  }
  throw InputError(unknown_name("workload", name, names));
}

InputFiles file_unless(const Settings& settings, const std::string& key, std::string_view word) {
  const std::string& value = settings.text(key);
  return lower_case(value) == word ? InputFiles{} : InputFiles{{key, value}};
}

const std::vector<Offer>& offers_of(const Workload& workload) {
  static const auto offers = [] {
    std::vector all = workloads();
    all.push_back(&user::workload);
    std::map<const Workload*, std::vector<Offer>> read;
    for (const Workload* one : all) read[one] = read_offers(resource("workloads") / one->name);
    return read;
  }();
  return offers.at(&workload);
}

}  // namespace oldiron
