#include "library/simulate/workloads.hpp"

#include "base/files.hpp"
#include "base/parameter_file.hpp"
#include "base/text.hpp"
#include "workloads/common/host/workload.hpp"
#include "workloads/user/host/builder.hpp"

namespace oldiron {

std::vector<std::string> workload_names() {
  std::vector<std::string> names;
  for (const Workload* workload : workloads()) names.emplace_back(workload->name);
  return names;
}

Component load_workload(const std::string& name) {
  if (names_a_file(name)) user::check_has_model(name);
  const std::string folder(workload_named(name).name);
  const TomlNode file = read_toml(resource("workloads") / folder / "workload.toml");
  const std::string& own_name = names_a_file(name) ? name : folder;
  return {own_name, file.at("summary").text(), declare_parameters(file, own_name)};
}

std::optional<Pairing> pairing_of(const Component& workload, const Component& engine) {
  for (const Offer& offer : offers_of(workload_named(workload.name))) {
    for (const EngineFolder& folder : folders_of(engine)) {
      if (folder.kind == offer.kind && offer.fits(workload.settings))
        return Pairing{&offer, &folder};
    }
  }
  return std::nullopt;
}

void declare_own_settings(Component& model, const std::optional<std::string>& only) {
  if (!names_a_file(model.name) || (only && model.settings.has(*only))) return;
  for (const Parameter& parameter : user::own_parameters(model.name)) {
    if (model.settings.has(parameter.key) || (only && parameter.key != *only)) continue;
    model.settings.declare(parameter, model.name);
  }
}

}  // namespace oldiron
