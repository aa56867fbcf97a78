#include "workloads/user/builder.hpp"

#include "include/oldiron/error.hpp"
#include "platforms/core/files.hpp"
#include "platforms/core/parameter_file.hpp"
#include "workloads/lp_work.hpp"

namespace oldiron::user {

const Workload workload{
    "model", "engine.hpp",
    "#include \"workloads/user/model.hpp\"\n"
    "int main() {{ return oldiron::user::guest_main<Model>({0}::simulate); }}\n",
    [](const Order&) {}, [](const Order& order) { return lp_work(setup_for(order)); }};

Component load(const std::string& file) {
  if (read_text(file).find("Model") == std::string::npos)
    throw InputError(file + ": there is no struct Model in this file");
  const TomlNode common = read_toml(resource("workloads/user/workload.toml"));
  return {file, common.at("summary").text(), declare_parameters(common, file)};
}

bool may_have_ordered_channels(const Component& model) {
  return read_text(model.name).find("ordered_channels") != std::string::npos;
}

void declare_if_mentioned(Component& model, const std::string& key) {
  if (!key.starts_with("model.") || model.settings.has(key) ||
      read_text(model.name).find('"' + key + '"') == std::string::npos)
    return;
  model.settings.declare({.key = key, .meaning = "the model's own", .provenance = "user"},
                         model.name);
}

}  // namespace oldiron::user
