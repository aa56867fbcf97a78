#include "library/compile/simulator_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "include/oldiron/compiler.hpp"
#include "library/compile/compiler_output.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

// The "FILE:LINE" that a line of the compiler's starts with; empty if it has none.
std::string place_in(const std::string& line) {
  if (!line.starts_with('/')) return "";
  for (auto colon = line.find(':'); colon != line.npos; colon = line.find(':', colon + 1)) {
    const std::size_t end = line.find_first_not_of("0123456789", colon + 1);
    if (end != line.npos && end > colon + 1 && line[end] == ':') return line.substr(0, end);
  }
  return "";
}

bool is_in(const std::string& line, const fs::path& file) {
  return line.starts_with(file.string() + ":");
}

bool is_in_users_code(const std::string& line, const SimulatorSources& sources) {
  if (place_in(line).empty() || line.find("undefined reference") != line.npos) return false;
  const auto is_below = [&](const fs::path& folder) {
    return line.starts_with((folder / "").string());
  };
  const Words others{resource("include"), resource("engines"), resource("workloads"),
                     "/usr/lib",          "/usr/include",      "/usr/i686-linux-gnu"};
  return std::ranges::none_of(others, is_below) ||
         std::ranges::any_of(sources.users_files(),
                             [&](const fs::path& file) { return is_in(line, file); });
}

std::string cause_in(const std::string& line) {
  if (const auto start = line.find("undefined reference"); start != line.npos)
    return line.substr(start);
  for (const std::string_view opening : {"static assertion failed: ", "error: "}) {
    if (const auto start = line.find(opening); start != line.npos)
      return line.substr(start + opening.size());
  }
  return line;
}

// An error in one of oldiron's templates is put at the user's line that led to it: the innermost
// that instantiates it, or else the first that its notes name.
std::string first_error_for_user(const std::string& output, const SimulatorSources& sources,
                                 const fs::path& suspect) {
  std::string error = first_error(output);
  if (is_in_users_code(error, sources)) return error;
  const Words lines = split(output, '\n');
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (is_error(*line) && *line != error) break;
    const bool leads_to_it =
        line->find(" required from ") != line->npos || line->find(": note: ") != line->npos;
    if (leads_to_it && is_in_users_code(*line, sources))
      return place_in(*line) + ": " + cause_in(error);
  }
  return suspect.string() + ": " + cause_in(error);
}

// The compiler's output, if it refuses this part alone.
std::optional<std::string> refusal_of(const Words& part, Words flags) {
  flags.emplace_back("-fsyntax-only");
  flags.insert(flags.end(), part.begin(), part.end());
  const CommandResult result = run_command(compiler_command({}, flags), Output::capture);
  return result.status == 0 ? std::nullopt : std::optional(result.output);
}

std::optional<std::string> fault_of_model(const SimulatorSources& sources) {
  if (sources.model.empty()) return std::nullopt;
  const fs::path requirements = sources.main.parent_path() / "requirements.cpp";
  std::optional output =
      refusal_of({"-include", "oldiron/model.hpp", sources.model}, sources.flags);
  if (!output) {
    output = refusal_of({"-include", "oldiron/model.hpp", "-include", sources.model, requirements},
                        sources.flags);
  }
  if (!output) return std::nullopt;
  return first_error_for_user(*output, sources, sources.model);
}

std::string_view entry_point_of(ModelKind kind) {
  switch (kind) {
    case ModelKind::lp:
      return "template <pdes::Model M> pdes::Result simulate(const M&, const pdes::Setup&)";
    case ModelKind::logic: return "logic::Result simulate_logic(const logic::Circuit&)";
    case ModelKind::calls: return "calls::Tally simulate(calls::Shard&)";
    case ModelKind::ising:
      return "pdes::Result simulate_ising(const ising::WholeGrid&, const pdes::Setup&)";
    case ModelKind::gg1: return "pdes::Result simulate_queue(const gg1::Problem&)";
    case ModelKind::cache_trace: return "pdes::Result simulate_cache(const cache_trace::Problem&)";
  }
  return "";
}

}  // namespace

// A mistake in one file often shows only in the next, so each is first compiled alone.
std::string explain_failure(const SimulatorSources& sources, const std::string& compiler_output) {
  if (const std::optional fault = fault_of_model(sources)) return *fault;
  const std::string error = first_error(compiler_output);
  const bool is_in_main = is_in(error, sources.main);
  if (!sources.engine_is_users || (is_in_main && error.find("static assertion") != error.npos)) {
    return sources.model.empty() ? error
                                 : first_error_for_user(compiler_output, sources, sources.model);
  }
  if (const std::optional output = refusal_of({sources.engine}, sources.flags)) {
    return first_error_for_user(*output, sources, sources.engine);
  }
  if (!is_in_main) return first_error_for_user(compiler_output, sources, sources.engine);
  return fmt::format("{}: an engine of the kind '{}' needs, in namespace oldiron::engine, {}",
                     sources.engine.string(), name_of(sources.kind), entry_point_of(sources.kind));
}

}  // namespace oldiron
