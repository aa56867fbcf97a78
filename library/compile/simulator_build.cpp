#include "library/compile/simulator_build.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/child_process.hpp"
#include "base/encoding.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "include/oldiron/compiler.hpp"
#include "include/oldiron/error.hpp"
#include "library/compile/build_cache.hpp"
#include "library/compile/simulator_errors.hpp"
#include "library/compile/source_text.hpp"
#include "library/compile/standard_headers.hpp"
#include "library/simulate/workloads.hpp"
#include "workloads/common/host/workload.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

Pairing checked_pairing(const Simulation& simulation) {
  if (const auto pairing = pairing_of(simulation.workload, simulation.engine)) return *pairing;
  throw InputError(simulation.obstacle());
}

// ISING_BLOCK for ising.block.
std::string macro_for(std::string key) {
  for (char& letter : key) {
    const auto code = static_cast<unsigned char>(letter);
    letter = std::isalnum(code) != 0 ? static_cast<char>(std::toupper(code)) : '_';
  }
  return key;
}

SimulatorSources sources_of(const Simulation& simulation) {
  const auto [offer, engine] = checked_pairing(simulation);
  SimulatorSources sources{.flags = simulator_definitions(simulation),
                           .engine = engine->path / EngineFolder::header,
                           .engine_is_users = simulation.engine.outside != nullptr,
                           .kind = offer->kind,
                           .main = offer->main};
  sources.flags.insert(sources.flags.end(), {"-xc++", "-I" + resource("").string()});
  if (sources.engine_is_users) sources.flags.emplace_back("-Werror=return-type");
  if (names_a_file(simulation.workload.name)) {
    sources.model = fs::absolute(simulation.workload.name).lexically_normal();
  }
  return sources;
}

// All that the compiler takes from a user's file and its headers, wherever they lie.
std::string fingerprint(const fs::path& file, Words flags) {
  std::string text = read_bytes(file);
  check_source_encoding(file, text);
  if (has_own_includes(text)) {
    flags.insert(flags.end(), {"-E", "-fno-working-directory", "./" + file.filename().string()});
    text = run_command(compiler_command({}, flags), Output::capture, file.parent_path()).output;
  }
  return fmt::format("\n{} {}\n{}", file.filename().string(), text.size(), text);
}

std::string recipe_of(const SimulatorSources& sources) {
  std::string recipe = fmt::format("{} {} {}", sources.main.string(),
                                   sources.engine_is_users ? "" : sources.engine.string(),
                                   fmt::join(compiler_command({}, sources.flags), " "));
  for (const fs::path& file : sources.users_files()) recipe += fingerprint(file, sources.flags);
  return recipe;
}

Words arguments_for(const SimulatorSources& sources, const fs::path& output) {
  Words words = sources.flags;
  // Where a user's file lies must not show in the guest. Of two folders, the inner one comes last.
  std::set<fs::path> folders;
  for (const fs::path& file : sources.users_files()) folders.insert(file.parent_path());
  for (const fs::path& folder : folders) {
    words.push_back(fmt::format("-ffile-prefix-map={}=./", (folder / "").string()));
  }
  if (!sources.model.empty()) {
    words.insert(words.end(), {"-include", "oldiron/model.hpp", "-include", sources.model});
  }
  words.insert(words.end(), {"-include", sources.engine, sources.main, "-o", output});
  return words;
}

// The others need only functions and lines, which take a quarter less time to compile.
bool names_variables(const Observation& observation) {
  return !observation.profile_file.empty() || !observation.callgrind_file.empty() ||
         !observation.view_file.empty();
}

// The flags that change how long the compile takes, but not the code.
Words shortcuts_for(const Simulation& simulation, const SimulatorSources& sources) {
  const bool in_full = names_variables(simulation.observation);
  Words words{in_full ? "-g" : "-g1"};
  // An engine that chooses a mode of the C++ library has to come before it.
  if (sources.engine_is_users && read_bytes(sources.engine).find("_GLIBCXX") != std::string::npos)
    return words;
  // The reference is the quicker of two simulators that are compiled side by side.
  const bool has_time = checked_pairing(simulation).engine->is_sequential;
  words.insert(words.end(),
               {"-include", in_full ? standard_headers() : precompiled_standard_headers(has_time)});
  return words;
}

}  // namespace

bool has_own_includes(const std::string& source) {
  return std::ranges::any_of(split(decode_text(source), '\n'), [](const std::string& line) {
    return trim(line).starts_with('#') && line.find("include") != std::string::npos &&
           line.find('<') >= line.find('"');
  });
}

std::string simulator_name(const Simulation& simulation) {
  const std::string& workload = simulation.workload.name;
  return fmt::format("{}-{}", names_a_file(workload) ? "model" : workload_named(workload).name,
                     simulation.engine.name);
}

Words simulator_definitions(const Simulation& simulation) {
  Words words;
  if (simulation.machine.has(Communication::messages)) words.emplace_back("-DOLDIRON_NODES");
  if (simulation.engine.needs_ordered_channels)
    words.emplace_back("-DOLDIRON_NEEDS_ORDERED_CHANNELS");
  for (const std::string& key : checked_pairing(simulation).offer->constants) {
    words.push_back(fmt::format("-D{}={}", macro_for(key), simulation.workload.settings.text(key)));
  }
  return words;
}

std::string simulator_identity(const Simulation& simulation) {
  return fmt::to_string(fmt::join(arguments_for(sources_of(simulation), ""), "\n"));
}

fs::path simulator_executable(const Simulation& simulation) {
  const SimulatorSources sources = sources_of(simulation);
  // An outside engine's name may be anything, and is no part of its guest.
  const std::string name = sources.engine_is_users ? "simulator" : simulator_name(simulation);
  const std::string recipe = fmt::format("{} {} {}", names_variables(simulation.observation),
                                         standard_headers().string(), recipe_of(sources));
  return cached_build(name, recipe, [&](const fs::path& output) {
    Words arguments = shortcuts_for(simulation, sources);
    std::ranges::copy(arguments_for(sources, output), std::back_inserter(arguments));
    const CommandResult compiled = run_command(compiler_command(simulation.machine, arguments),
                                               Output::capture, output.parent_path());
    if (compiled.status == 0) return;
    throw InputError(fmt::format("{} under {} does not compile: {}", simulation.workload.name,
                                 simulation.engine.name,
                                 explain_failure(sources, compiled.output)));
  });
}

}  // namespace oldiron
