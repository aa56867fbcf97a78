#include "experiments/compare/free_communication.hpp"

#include "base/files.hpp"
#include "base/parameter_file.hpp"
#include "base/text.hpp"
#include "platforms/catalog.hpp"

namespace oldiron::compare {

Machine FreeCommunication::applied_to(Machine machine) const {
  for (const TomlNode& setting : settings) override_parameter(machine.settings, setting);
  return machine;
}

FreeCommunication load_free_communication(const std::string& name_or_file) {
  constexpr std::string_view key = "free_communication";
  const std::string base = load_machine(name_or_file).base;
  TomlNode file;
  if (names_a_file(name_or_file)) file = read_toml(name_or_file);
  if (file.find(key) == nullptr) {
    file = read_toml(resource("platforms") / machine_model(base).folder / (base + ".toml"));
  }
  const TomlNode& table = file.at(key);
  table.allow_only({"meaning", "settings"});
  return {table.text_or("meaning"), table.at("settings").leaves()};
}

}  // namespace oldiron::compare
