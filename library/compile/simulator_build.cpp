#include "library/compile/simulator_build.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/child_process.hpp"
#include "base/encoding.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "include/oldiron/compiler.hpp"
#include "include/oldiron/error.hpp"
#include "library/compile/build_cache.hpp"
#include "library/compile/source_text.hpp"
#include "workloads/workload.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;

std::string namespace_of(std::string name) {
  std::ranges::replace(name, '-', '_');
  return "oldiron::" + name;
}

}  // namespace

bool has_own_includes(const std::string& source) {
  return std::ranges::any_of(split(decode_text(source), '\n'), [](const std::string& line) {
    return trim(line).starts_with('#') && line.find("include") != std::string::npos &&
           line.find('<') == std::string::npos;
  });
}

std::string simulator_name(const Simulation& simulation) {
  return fmt::format("{}-{}", workload_named(simulation.workload.name).name,
                     simulation.engine.name);
}

std::filesystem::path simulator_executable(const Simulation& simulation) {
  const std::string& engine = simulation.engine.name;
  const std::string& workload = simulation.workload.name;
  const Workload& kind = *form_for(simulation.workload, engine);
  const std::string main =
      fmt::format("{}#include \"engines/{}/{}\"\n#line 1 \"/oldiron/main.cpp\"\n",
                  simulation.machine.communication == "messages" ? "#define OLDIRON_NODES\n" : "",
                  engine, kind.engine_header) +
      fmt::format(fmt::runtime(kind.main), namespace_of(engine));
  std::vector<std::string> flags{"-I" + resource("").string()};
  std::string recipe =
      fmt::format("{}{}", main, fmt::join(compiler_command(simulation.machine, {}), " "));
  if (names_a_file(workload)) {
    const fs::path file = fs::absolute(workload).lexically_normal();
    const std::string anywhere = fmt::format("-ffile-prefix-map={}=.", file.parent_path().string());
    // A change to a header of the user's own must be noticed too.
    const std::string text = read_bytes(file);
    check_source_encoding(workload, text);
    recipe += file.filename().string();
    recipe += !has_own_includes(text)
                  ? text
                  : run_command(compiler_command(simulation.machine, {flags[0], anywhere, "-E",
                                                                      "-xc++", file.string()}),
                                Output::capture)
                        .output;
    recipe = replace_all(recipe, (file.parent_path() / "").string(), "./");
    flags.insert(flags.end(),
                 {anywhere, "-include", "oldiron/model.hpp", "-include", file.string()});
  }
  return cached_build(simulator_name(simulation), recipe, [&](const fs::path& output) {
    const fs::path source = output.parent_path() / "main.cpp";
    write_file(source, main);
    try {
      compile_guest(simulation.machine, source, output, flags);
    } catch (const InputError& error) {
      std::string message = error.what();
      if (message.starts_with(source.string()))
        message.replace(0, source.string().size(), fmt::format("{} under {}", workload, engine));
      throw InputError(message);
    }
  });
}

}  // namespace oldiron
