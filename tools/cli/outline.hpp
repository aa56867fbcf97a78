#pragma once

// The command line's definitions as plain data, and the documents that are written from them.

#include <iostream>
#include <string>
#include <vector>

namespace oldiron::cli {

struct ArgumentOutline {
  std::string name;   // "--procs", or "PROGRAM" for a positional argument
  std::string value;  // such as "N"; empty for a flag
  std::string purpose;
  bool required = false;
  bool repeats = false;

  bool is_option() const { return name.starts_with('-'); }
};

struct CommandOutline {
  std::string name;
  std::string purpose;
  std::vector<ArgumentOutline> arguments;
  std::vector<CommandOutline> commands;
};

std::string manual_page(const CommandOutline& program);
std::string bash_completion(const CommandOutline& program);

// App is CLI::App. As templates, these spare the build a second source that includes CLI11.
template <class App>
CommandOutline outline_of(const App& app) {
  CommandOutline outline{app.get_name(), app.get_description()};
  for (const auto* option : app.get_options()) {
    if (option->get_group().empty()) continue;  // hidden
    const bool is_flag = option->get_items_expected_max() == 0;
    outline.arguments.push_back({option->get_name(), is_flag ? "" : option->get_type_name(),
                                 option->get_description(), option->get_required(),
                                 option->get_items_expected_max() > 1});
  }
  for (const App* command : app.get_subcommands({})) {
    if (!command->get_group().empty()) outline.commands.push_back(outline_of(*command));
  }
  return outline;
}

// Each flag prints its document, and then throws Done to end the parsing.
template <class Done, class App>
void add_document_flags(App& app) {
  const auto add = [&app](const char* name, auto write, const char* purpose) {
    const auto print = [&app, write] {
      std::cout << write(outline_of(app));
      throw Done();
    };
    app.add_flag_callback(name, print, purpose);
  };
  add("--manual-page", manual_page, "Print the manual page, as roff");
  add("--bash-completion", bash_completion, "Print the script that completes commands in bash");
}

}  // namespace oldiron::cli
