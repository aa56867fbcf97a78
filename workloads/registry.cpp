#include "base/files.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/cache-trace/builder.hpp"
#include "workloads/calls/builder.hpp"
#include "workloads/gg1/builder.hpp"
#include "workloads/ising/builder.hpp"
#include "workloads/logic/builder.hpp"
#include "workloads/multiprocessor/builder.hpp"
#include "workloads/phold/builder.hpp"
#include "workloads/queueing/builder.hpp"
#include "workloads/sharks/builder.hpp"
#include "workloads/user/builder.hpp"
#include "workloads/workload.hpp"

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

const Workload* form_for(const Component& workload, const std::string& engine) {
  const Workload* form = &workload_named(workload.name);
  if (form->form_by != nullptr) form = form->form_by(workload.settings);
  while (form != nullptr && !exists(resource("engines") / engine / form->engine_header))
    form = form->other_form;
  return form;
}

}  // namespace oldiron
