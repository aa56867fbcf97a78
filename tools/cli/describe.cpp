// The commands that show what there is: list and describe.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "experiments/compare/combinations.hpp"
#include "experiments/fetch/data_set.hpp"
#include "experiments/study/study.hpp"
#include "include/oldiron/compiler.hpp"
#include "include/oldiron/error.hpp"
#include "library/simulate/workloads.hpp"
#include "tools/cli/commands.hpp"

namespace oldiron::cli {
namespace {

using Rows = std::vector<std::vector<std::string>>;

void print_table(const Rows& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  for (const auto& row : rows) {
    for (std::size_t i = 0; i + 1 < row.size(); ++i) fmt::print("  {:{}}", row[i], widths[i]);
    fmt::print("  {}\n", row.back());
  }
}

void print_parameters(Settings settings, const Options& options) {
  for (const std::string& assignment : options.assignments) settings.assign(assignment);
  if (settings.parameters().empty()) {
    fmt::print("\nIt has no parameters.\n");
    return;
  }
  Rows rows{{"parameter", "value", "unit", "provenance", "meaning"}};
  for (const Parameter& parameter : settings.parameters()) {
    std::string meaning = parameter.meaning;
    if (!parameter.choices.empty()) meaning += "; " + parameter.range();
    if (!parameter.source.empty()) meaning += fmt::format(" [{}]", parameter.source);
    rows.push_back({parameter.key, parameter.text, parameter.unit, parameter.provenance, meaning});
  }
  fmt::print("\n");
  print_table(rows);
}

void describe_machine(const std::string& name, const Options& options) {
  const Machine machine = load_machine(name);
  fmt::print("{}: {}\n{} to {} processors\n", machine.name, machine.summary,
             machine.least_processors, machine.most_processors);
  print_parameters(machine.settings, options);
  Rows rows{{"counter", "unit", "meaning"}};
  for (const auto& [counter, unit, meaning] : machine.counters) {
    rows.push_back({counter, unit, meaning});
  }
  fmt::print("\n");
  print_table(rows);
}

void describe_engine(const std::string& name, const Options& options) {
  const Component engine = load_engine(name);
  std::vector<std::string_view> kinds;
  for (const EngineFolder& folder : folders_of(engine)) kinds.push_back(name_of(folder.kind));
  fmt::print("{}: {}\nIt runs models of the kind {}", engine.name, engine.summary,
             fmt::join(kinds, ", "));
  if (engine.needs_ordered_channels) fmt::print(" with ordered channels");
  fmt::print(", on {}.\n", engine.needs.empty() ? "any machine" : "a machine with " + engine.needs);
  print_parameters(engine.settings, options);
}

void describe_workload(const std::string& name, const Options& options) {
  Component workload = load_workload(name);
  declare_own_settings(workload);
  fmt::print("{}: {}\n", workload.name, workload.summary);
  print_parameters(workload.settings, options);
}

bool is_a_models_file(const std::filesystem::path& file) {
  return is_source_file(file) || file.extension() == ".hpp" || file.extension() == ".h";
}

void describe_study(const std::string& name, const Options& /*options*/) {
  const study::Study study = study::load_study(name);
  fmt::print("{}: {}\n{} on {}\n", study.name, study.summary, fmt::join(study.workloads(), ", "),
             study.machine);
  if (study.data) {
    const std::string advice = study.data->advice();
    fmt::print("It needs the data set {}{}\n", study.data->set.name,
               advice.empty() ? ", which is here." : ", or it runs on stand-ins. " + advice);
  }
  fmt::print("\n");
  Rows figures{{"figure", "against", "title"}};
  for (const study::Figure& figure : study.figures) {
    figures.push_back({figure.id, figure.axis, figure.title});
  }
  print_table(figures);
  Rows claims{{"claim", "role", "text"}};
  for (const study::Claim& claim : study.claims) {
    claims.push_back({claim.id, claim.role, claim.text});
  }
  fmt::print("\n");
  print_table(claims);
}

void describe_data_set(const std::string& name, const Options& /*options*/) {
  const fetch::DataSet set = fetch::load_data_set(name);
  fmt::print("{}: {}\nfrom {} ({})\nkept in {}\n\n", set.name, set.summary, set.address,
             set.licence, set.folder().string());
  Rows rows{{"file", "here", "SHA-256"}};
  for (const fetch::DataSet::File& file : set.files) {
    const bool here = fetch::advice_on_missing(set, {file.name}).empty();
    rows.push_back({file.path, here ? "yes" : "no", file.sha256});
  }
  print_table(rows);
}

void list_combinations() {
  fmt::print("combinations\n");
  for (const std::string& workload : workload_names()) {
    fmt::print("  {}\n", workload);
    for (const auto& [engines, machines, why] : compare::combinations_of(load_workload(workload))) {
      const std::string where = machines.empty() ? "no machine"
                                : why.empty()    ? "every machine"
                                                 : fmt::format("{}", fmt::join(machines, ", "));
      fmt::print("    on {}: {}{}\n", where, fmt::join(engines, ", "),
                 why.empty() ? "" : fmt::format(" ({})", why));
    }
  }
}

template <auto Load>
std::string summary_of(const std::string& name) {
  return Load(name).summary;
}

struct Kind {
  std::string_view plural;
  std::vector<std::string> (*names)();
  std::string (*summary)(const std::string&);
  void (*describe)(const std::string&, const Options&);
};

constexpr std::array kinds{
    Kind{"machines", machine_names, summary_of<load_machine>, describe_machine},
    Kind{"engines", engine_names, summary_of<load_engine>, describe_engine},
    Kind{"workloads", workload_names, summary_of<load_workload>, describe_workload},
    Kind{"studies", study::study_names, summary_of<study::load_study>, describe_study},
    Kind{"datasets", fetch::data_set_names, summary_of<fetch::load_data_set>, describe_data_set},
};

}  // namespace

int list(const Options& options) {
  std::vector<std::string> plurals;
  for (const Kind& kind : kinds) {
    plurals.emplace_back(kind.plural);
    if (!options.subject.empty() && options.subject != kind.plural) continue;
    Rows rows;
    for (const std::string& name : kind.names()) rows.push_back({name, kind.summary(name)});
    fmt::print("{}\n", kind.plural);
    print_table(rows);
    if (!options.subject.empty()) return 0;
  }
  plurals.emplace_back("combinations");
  if (!options.subject.empty() && options.subject != plurals.back()) {
    throw InputError(unknown_name("list", options.subject, plurals));
  }
  list_combinations();
  return 0;
}

int describe(const Options& options) {
  if (options.subject.empty() && !options.machine_text) {
    throw InputError("describe needs a NAME (see 'oldiron list')");
  }
  const std::string name = options.subject.empty() ? options.machine() : options.subject;
  std::vector<std::string> known;
  for (const Kind& kind : kinds) {
    for (const std::string& candidate : kind.names()) {
      known.push_back(candidate);
      if (candidate != lower_case(name)) continue;
      kind.describe(candidate, options);
      return 0;
    }
  }
  const std::filesystem::path path = name;
  if (std::error_code ignored;
      !options.subject.empty() &&
      (is_directory(path, ignored) || path.filename() == EngineFolder::declaration)) {
    describe_engine(name, options);
  } else if (!options.subject.empty() && is_a_models_file(path)) {
    describe_workload(name, options);
  } else if (names_a_file(name)) {
    describe_machine(name, options);
  } else {
    throw InputError(unknown_name("name", name, known));
  }
  return 0;
}

}  // namespace oldiron::cli
