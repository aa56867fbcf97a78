#include "workloads/user/host/builder.hpp"

#include <set>

#include "base/input_file.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/common/host/lp_work.hpp"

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

// The file's text, followed by that of the headers that it includes from beside it.
std::string text_with_headers(const fs::path& model) {
  std::string all;
  std::set<fs::path> seen;
  for (std::vector<fs::path> waiting{model}; !waiting.empty();) {
    const fs::path file = waiting.back();
    waiting.pop_back();
    const std::string text = read_input(file);
    all += text + '\n';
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
  return all;
}

bool mentions(const fs::path& model, std::string_view words) {
  return text_with_headers(model).find(words) != std::string::npos;
}

}  // namespace

const Workload workload{"user", [](const BuildRequest&) {},
                        [](const BuildRequest& request) { return lp_work(setup_for(request)); }};

void check_has_model(const fs::path& file) {
  if (mentions(file, "Model")) return;
  throw InputError(file.string() + ": there is no struct Model in this file");
}

bool may_have_ordered_channels(const fs::path& file) { return mentions(file, "ordered_channels"); }

std::vector<Parameter> own_parameters(const fs::path& file) {
  std::vector<Parameter> parameters;
  for (const std::string& line : split(text_with_headers(file), '\n')) {
    if (!header_in(line).empty()) continue;
    for (const std::string& key : split(line, '"')) {
      if (!key.starts_with("model.") || line.find('"' + key + '"') == std::string::npos) continue;
      parameters.push_back({.key = key, .meaning = "the model's own", .provenance = "user"});
    }
  }
  return parameters;
}

}  // namespace oldiron::user
