#include "workloads/user/builder.hpp"

#include <set>

#include "base/files.hpp"
#include "base/input_file.hpp"
#include "base/parameter_file.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/lp_work.hpp"

namespace oldiron::user {
namespace {

namespace fs = std::filesystem;

// What stands between the quotes of #include "...", or nothing.
std::string header_in(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('#') || !trim(line.substr(1)).starts_with("include")) return "";
  const std::vector<std::string> parts = split(line, '"');
  return parts.size() < 3 ? "" : parts[1];
}

// Whether the file has these words, or a header does that it includes from beside it.
bool mentions(const fs::path& model, std::string_view words) {
  std::set<fs::path> seen;
  for (std::vector<fs::path> waiting{model}; !waiting.empty();) {
    const fs::path file = waiting.back();
    waiting.pop_back();
    const std::string text = read_input(file);
    if (text.find(words) != std::string::npos) return true;
    for (const std::string& line : split(text, '\n')) {
      const std::string name = header_in(line);
      const fs::path header = file.parent_path() / name;
      std::error_code ignored;
      if (!name.empty() && fs::is_regular_file(header, ignored) &&
          seen.insert(fs::canonical(header, ignored)).second) {
        waiting.push_back(header);
      }
    }
  }
  return false;
}

}  // namespace

const Workload workload{
    "model", "engine.hpp",
    "#include \"workloads/user/model.hpp\"\n"
    "int main() {{ return oldiron::user::guest_main<Model>({0}::simulate); }}\n",
    [](const Order&) {}, [](const Order& order) { return lp_work(setup_for(order)); }};

Component load(const std::string& file) {
  if (!mentions(file, "Model")) throw InputError(file + ": there is no struct Model in this file");
  const TomlNode common = read_toml(resource("workloads/user/workload.toml"));
  return {file, common.at("summary").text(), declare_parameters(common, file)};
}

bool may_have_ordered_channels(const Component& model) {
  return mentions(model.name, "ordered_channels");
}

void declare_if_mentioned(Component& model, const std::string& key) {
  if (!key.starts_with("model.") || model.settings.has(key) ||
      !mentions(model.name, '"' + key + '"'))
    return;
  model.settings.declare({.key = key, .meaning = "the model's own", .provenance = "user"},
                         model.name);
}

}  // namespace oldiron::user
