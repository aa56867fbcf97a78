#include <fmt/format.h>

#include "include/oldiron/run.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/outline.hpp"

namespace oldiron::cli {
namespace {

// Text that roff prints as it is, also at the start of a line.
std::string literal(std::string_view text) {
  std::string escaped = text.starts_with('.') ? R"(\&)" : "";
  for (const char letter : text) {
    switch (letter) {
      case '\\': escaped += R"(\e)"; break;
      case '-': escaped += R"(\-)"; break;
      case '\'': escaped += R"(\(aq)"; break;
      case '\n': escaped += ' '; break;
      default: escaped += letter;
    }
  }
  return escaped;
}

std::string bold(std::string_view text) { return fmt::format(R"(\fB{}\fR)", literal(text)); }
std::string italic(std::string_view text) { return fmt::format(R"(\fI{}\fR)", literal(text)); }

std::string entry(const std::string& term, std::string_view meaning) {
  return fmt::format(".TP\n{}\n{}\n", term, literal(meaning));
}

std::string usage(const ArgumentOutline& argument) {
  if (!argument.is_option()) return italic(argument.name) + (argument.repeats ? "..." : "");
  return bold(argument.name) + (argument.value.empty() ? "" : " " + italic(argument.value));
}

std::string synopsis(const CommandOutline& program, const CommandOutline& command) {
  std::string line = bold(program.name + " " + command.name);
  for (const ArgumentOutline& argument : command.arguments) {
    if (argument.required) {
      line += " " + usage(argument);
    } else if (!argument.is_option()) {
      line += " [" + usage(argument) + "]";
    }
  }
  return line + " [" + italic("OPTION") + "...]\n";
}

std::string command_section(const CommandOutline& command) {
  std::string text = fmt::format(".SS {}\n{}\n", literal(command.name), literal(command.purpose));
  for (const bool options : {false, true}) {
    for (const ArgumentOutline& argument : command.arguments) {
      if (argument.is_option() != options || argument.name == "--help") continue;
      text += entry(usage(argument), argument.purpose);
    }
  }
  return text;
}

std::string closing_sections() {
  const auto status = [](int number, std::string_view meaning) {
    return entry(bold(std::to_string(number)), meaning);
  };
  return ".SH EXIT STATUS\n" + bold("run") + " passes on the guest's own. Otherwise:\n" +
         status(0, "Success; a study's misses are results, not failures") +
         status(mismatch_status, "A run failed, or differs from the sequential engine's") +
         status(usage_status, "Bad usage or input") +
         status(internal_error_status, "The host failed oldiron") +
         status(max_time_status, "--max-time stopped the guest") +
         status(fault_status, "The guest crashed, deadlocked or ran out of memory") +
         ".SH ENVIRONMENT\n" + entry(bold("OLDIRON_DATA"), "The folder that holds the data sets") +
         entry(bold("OLDIRON_CACHE"), "Where compiled guests are kept (default ~/.cache/oldiron)") +
         entry(bold("OLDIRON_RESOURCES"), "Where share/oldiron is, if it has moved on its own") +
         ".SH FILES\nBelow the installation's prefix:\n" +
         entry(italic("share/oldiron"), "Machine files, guest sources, studies, labs, examples") +
         entry(italic("share/doc/oldiron"), "The full manual, from README.md");
}

}  // namespace

std::string manual_page(const CommandOutline& program) {
  std::string page = fmt::format(
      ".TH OLDIRON 1 \"\" \"oldiron {}\" \"User Commands\"\n.nh\n.ad l\n"
      ".SH NAME\noldiron \\- emulate the machines of early parallel simulation\n.SH SYNOPSIS\n",
      OLDIRON_VERSION);
  for (const CommandOutline& command : program.commands) {
    page += synopsis(program, command) + ".br\n";
  }
  page += fmt::format(".SH DESCRIPTION\n{}\n.SH OPTIONS\n", literal(program.purpose));
  for (const ArgumentOutline& argument : program.arguments) {
    page += entry(usage(argument), argument.purpose);
  }
  page += ".SH COMMANDS\n";
  for (const CommandOutline& command : program.commands) page += command_section(command);
  return page + closing_sections();
}

}  // namespace oldiron::cli
