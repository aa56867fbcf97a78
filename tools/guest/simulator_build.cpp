#include "tools/guest/simulator_build.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "include/oldiron/compiler.hpp"
#include "platforms/core/files.hpp"
#include "tools/guest/build_cache.hpp"
#include "workloads/workload.hpp"

namespace oldiron {
namespace {

std::string namespace_of(std::string name) {
  std::ranges::replace(name, '-', '_');
  return "oldiron::" + name;
}

}  // namespace

std::filesystem::path simulator_executable(const Simulation& simulation) {
  const std::string& engine = simulation.engine.name;
  const std::string& workload = simulation.workload.name;
  const Workload& kind = *form_for(simulation.workload, engine);
  const std::string main =
      fmt::format("{}#include \"engines/{}/{}\"\n#line 1 \"/oldiron/main.cpp\"\n",
                  simulation.machine.communication == "messages" ? "#define OLDIRON_NODES\n" : "",
                  engine, kind.engine_header) +
      fmt::format(fmt::runtime(kind.main), namespace_of(engine));
  const std::string recipe =
      fmt::format("{}{}", main, fmt::join(compiler_command(simulation.machine, {}), " "));
  return cached_build(workload + "-" + engine, recipe, [&](const std::filesystem::path& output) {
    const std::filesystem::path source = output.parent_path() / "main.cpp";
    write_file(source, main);
    compile_guest(simulation.machine, source, output, {"-I" + resource("").string()});
  });
}

}  // namespace oldiron
