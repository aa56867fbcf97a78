#include "library/rerun/order.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "include/oldiron/compiler.hpp"
#include "include/oldiron/error.hpp"
#include "library/compile/simulator_build.hpp"
#include "library/rerun/kept_input.hpp"
#include "library/simulate/engines.hpp"
#include "workloads/common/host/workload.hpp"

namespace oldiron::runs {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

// Seen from the source's folder, the user's own headers are those with relative paths.
Words own_headers(const fs::path& source, Words flags) {
  if (flags.empty() && !has_own_includes(read_bytes(source))) return {};
  flags.insert(flags.end(), {"-I" + resource("").string(), "-M", "-MF", "/dev/null", "-H",
                             "./" + source.filename().string()});
  const CommandResult listed =
      run_command(compiler_command({}, flags), Output::capture, source.parent_path() / ".");
  Words headers;
  for (const std::string& line : split(listed.output, '\n')) {
    const std::size_t depth = line.find_first_not_of('.');
    if (depth == 0 || depth == std::string::npos || line[depth] != ' ') continue;
    const fs::path header = fs::path(line.substr(depth + 1)).lexically_normal();
    if (header.is_relative() && std::ranges::find(headers, header.string()) == headers.end()) {
      headers.push_back(header);
    }
  }
  return headers;
}

Record order_on(const Simulation& on, std::string command) {
  Record order{.machine = on.machine.name, .procs = on.procs, .seed = on.seed};
  order.set_settings(on.settings());
  order.simulation = {fs::path(on.workload.name).filename(), on.engine.name};
  order.origin = {std::move(command), on.machine.base, on.max_seconds};
  return order;
}

}  // namespace

void check_compiler_flags(const Words& flags) {
  for (const std::string& flag : flags) {
    const auto starts_with_any = [&](std::initializer_list<std::string_view> openings) {
      return std::ranges::any_of(openings,
                                 [&](std::string_view start) { return flag.starts_with(start); });
    };
    const bool takes_any_text =
        starts_with_any({"-D", "-U", "-I"}) && flag.size() > 2 && !flag.starts_with("-I/");
    const bool is_plain = starts_with_any({"-O", "-W", "-f", "-g", "-m", "-std="}) &&
                          flag.find_first_of("/,@") == std::string::npos &&
                          !starts_with_any({"-fplugin", "-fmodule", "-fcompare-debug", "-fuse-ld"});
    if (takes_any_text || is_plain) continue;
    throw InputError(
        fmt::format("{} cannot be among the flags, which take -D, -U, -O, -W, -f, -g, -m, "
                    "-std= and -I with a relative folder, each as one word",
                    quote(flag)));
  }
}

const Record::Input& InputKeeper::kept(std::string_view role, const std::string& name,
                                       const fs::path& file) {
  const std::string key = fmt::format("{}\n{}\n{}", role, name, file.string());
  if (const auto known = files_.find(key); known != files_.end()) return known->second;
  const Record::Input& input = files_[key] = keep_file(role, name, file);
  if (input.encoding.empty()) places_.push_back(file);
  return input;
}

const Words& InputKeeper::headers_of(const fs::path& file, const Words& flags) {
  const std::string key = fmt::format("{}\n{}", file.string(), fmt::join(flags, "\n"));
  if (!headers_.contains(key)) headers_[key] = own_headers(file, flags);
  return headers_[key];
}

std::vector<Record::Input> InputKeeper::sources_of(const fs::path& file, const Words& flags) {
  std::vector<Record::Input> inputs{kept(role::program, file.filename(), file)};
  for (const std::string& header : headers_of(file, flags)) {
    inputs.push_back(kept(role::header, header, file.parent_path() / header));
  }
  return inputs;
}

std::vector<Record::Input> InputKeeper::inputs_of(const Simulation& simulation) {
  std::vector inputs = workload_inputs(simulation.workload);
  if (!simulation.engine.outside) return inputs;
  const fs::path& folder = simulation.engine.outside->path;
  Words flags = simulator_definitions(simulation);
  flags.emplace_back("-xc++");
  Words names = headers_of(folder / EngineFolder::header, flags);
  names.insert(names.begin(), {EngineFolder::declaration, EngineFolder::header});
  for (const std::string& name : names) inputs.push_back(kept(role::engine, name, folder / name));
  return inputs;
}

std::vector<Record::Input> InputKeeper::workload_inputs(const Component& workload) {
  if (names_a_file(workload.name)) {
    const bool is_source = is_source_file(workload.name);
    return sources_of(workload.name, is_source ? Words{} : Words{"-xc++"});
  }
  std::vector<Record::Input> inputs;
  if (const auto files = workload_named(workload.name).files) {
    for (const auto& [setting, file] : files(workload.settings)) {
      inputs.push_back(kept(setting, file.filename(), file));
    }
  }
  return inputs;
}

std::vector<Record::Input> InputKeeper::inputs_of(const Program& program) {
  check_compiler_flags(program.flags);
  std::vector inputs =
      is_source_file(program.file)
          ? sources_of(program.file, program.flags)
          : std::vector{kept(role::program, program.file.filename(), program.file)};
  for (const fs::path& file : program.files)
    inputs.push_back(kept(role::file, file.filename(), file));
  if (!program.console_input.empty()) {
    inputs.push_back(kept(role::console, program.console_input.filename(), program.console_input));
  }
  return inputs;
}

Record order_for(const Simulation& simulation, InputKeeper& keeper) {
  Record order = order_on(simulation, "simulate");
  order.origin.inputs = keeper.inputs_of(simulation);
  return order;
}

Record order_for(const Program& program, const Simulation& on, InputKeeper& keeper) {
  Record order = order_on(on, "run");
  order.program = program.file.filename();
  order.arguments = program.arguments;
  order.origin.options = program.flags;
  order.origin.inputs = keeper.inputs_of(program);
  return order;
}

}  // namespace oldiron::runs
