#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "tools/cli/outline.hpp"

namespace oldiron::cli {
namespace {

using Words = std::vector<std::string>;

// The part of the script that is the same for any definitions. What an argument takes is a list of
// plain words and of @files, @folders, @settings and @list:KIND.
constexpr std::string_view completer = R"bash(
_oldiron_settings() {
  local word previous='' names=(symmetry)
  for word in "${COMP_WORDS[@]:2}"; do
    [[ $word == = ]] && continue
    case $previous in
      --machine) names[0]=$word ;;
      --engine | '') names+=("$word") ;;
    esac
    previous=$word
  done
  for word in "${names[@]}"; do
    [[ $word == -* ]] || "$1" describe "$word" 2>/dev/null
  done | sed -nE '/^  parameter /,/^$/{/^  parameter /d; s/^  ([^ ]+).*/\1=/p}'
}

_oldiron_candidates() {
  local program=$1 typed=$2 source
  for source in $3; do
    case $source in
      @files) compgen -f -- "$typed" ;;
      @folders) compgen -d -- "$typed" ;;
      @settings) _oldiron_settings "$program" ;;
      @list:*) "$program" list "${source#*:}" 2>/dev/null | sed -nE 's/^  ([^ ]+).*/\1/p' ;;
      *) echo "$source" ;;
    esac
  done
}

_oldiron() {
  local program=${1/#\~/$HOME} typed=$2 before=$3 command='' options takes candidate
  ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}
  [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}
  [[ $typed == = ]] && typed=''
  _oldiron_definitions "$command" "$before"
  [[ $typed == -* ]] && takes=$options
  # The value of a setting is anything.
  [[ $before != -* && ($3 == = || ${COMP_WORDS[COMP_CWORD]} == =) ]] && takes=@files
  COMPREPLY=()
  while IFS= read -r candidate; do
    [[ $candidate == "$typed"* || $takes == @f* ]] && COMPREPLY+=("$candidate")
  done < <(_oldiron_candidates "$program" "$typed" "$takes")
  case $takes in
    *@f*) compopt -o filenames 2>/dev/null ;;
    @settings) compopt -o nospace 2>/dev/null ;;
  esac
  return 0
}

complete -F _oldiron oldiron
)bash";

bool has(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

bool is_plain_word(std::string_view word) {
  return !word.empty() &&
         word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == word.npos;
}

// The words of a purpose such as "Which one: red, green or blue (default red)".
Words choices_in(std::string_view purpose) {
  purpose = purpose.substr(0, purpose.find_first_of("(;"));
  if (has(purpose, ": ")) purpose.remove_prefix(purpose.find(": ") + 2);
  Words words = split(trim(purpose), ' ');
  if (words.size() < 3 || words[words.size() - 2] != "or") return {};
  words.erase(words.end() - 2);
  for (std::size_t i = 0; i + 2 < words.size(); ++i) {
    if (!words[i].ends_with(',')) return {};
    words[i].pop_back();
  }
  return std::ranges::all_of(words, is_plain_word) ? words : Words{};
}

// Which of `oldiron list`'s kinds the argument names.
Words lists_for(const ArgumentOutline& argument) {
  Words lists;
  for (const std::string kind : {"machines", "engines", "workloads", "studies", "datasets"}) {
    if (argument.name + "s" == "--" + kind || has(argument.purpose, "'oldiron list'") ||
        has(argument.purpose, "'oldiron list " + kind + "'")) {
      lists.push_back("@list:" + kind);
    }
  }
  return lists;
}

Words what_it_takes(const ArgumentOutline& argument) {
  if (argument.value == "KEY=VALUE") return {"@settings"};
  if (argument.value == "DIR") return {"@folders"};
  if (Words choices = choices_in(argument.purpose); !choices.empty()) return choices;
  Words sources = lists_for(argument);
  if (!argument.is_option() || has(argument.value, "FILE")) sources.emplace_back("@files");
  if (has(argument.value, "FOLDER")) sources.emplace_back("@folders");
  return sources;
}

std::string definitions_of(const CommandOutline& command, std::string_view pattern) {
  Words options;
  Words positional;
  std::string values;
  for (const CommandOutline& below : command.commands) positional.push_back(below.name);
  for (const ArgumentOutline& argument : command.arguments) {
    const Words takes = what_it_takes(argument);
    if (!argument.is_option()) {
      positional.insert(positional.end(), takes.begin(), takes.end());
      continue;
    }
    options.push_back(argument.name);
    if (argument.value.empty()) continue;
    values += fmt::format("        {}) takes='{}' ;;\n", argument.name, fmt::join(takes, " "));
  }
  if (positional.empty()) positional.emplace_back("@files");
  return fmt::format(
      "    {})\n      options='{}'\n      case $2 in\n{}        *) takes='{}' ;;\n      esac\n"
      "      ;;\n",
      pattern, fmt::join(options, " "), values, fmt::join(positional, " "));
}

}  // namespace

std::string bash_completion(const CommandOutline& program) {
  std::string cases = definitions_of(program, "''");
  for (const CommandOutline& command : program.commands) {
    cases += definitions_of(command, command.name);
  }
  return fmt::format(
      "# shellcheck shell=bash\n# Written by 'oldiron --bash-completion'.\n\n"
      "_oldiron_definitions() {{\n  case $1 in\n{}  esac\n}}\n{}",
      cases, completer);
}

}  // namespace oldiron::cli
