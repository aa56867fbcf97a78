// Holds the manual to the product: its commands run, its links lead somewhere, and its reference is
// that of the code. docs/development.md says which commands are shortened.

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <set>

#include "base/text.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

namespace fs = std::filesystem;

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// What the tests need of a Markdown file.
class Page {
 public:
  explicit Page(const std::string& name) {
    const Words lines = split(read_text(resource(name)), '\n');
    std::string introduction;
    for (auto line = lines.begin(); line != lines.end(); ++line) {
      if (!is_fence(*line)) {
        read_prose(*line);
        if (!trim(*line).empty()) introduction = *line;
        continue;
      }
      const auto end = std::find_if(line + 1, lines.end(), is_fence);
      if (end == lines.end()) throw std::runtime_error(name + " has a block without an end");
      read_block(std::exchange(introduction, ""), line->find('`'), {line + 1, end});
      line = end;
    }
  }

  Words commands;
  std::map<std::string, std::string> files;  // the blocks that follow "`NAME.EXT`:"
  Words links;
  std::set<std::string> anchors;

 private:
  static bool is_fence(const std::string& line) { return trim(line).starts_with("```"); }

  // As GitHub makes it.
  static std::string anchor_of(std::string_view heading) {
    std::string anchor = lower_case(trim(heading.substr(heading.find(' '))));
    std::ranges::replace(anchor, ' ', '-');
    std::erase_if(anchor,
                  [](unsigned char c) { return std::ispunct(c) != 0 && c != '-' && c != '_'; });
    return anchor;
  }

  void read_prose(const std::string& line) {
    if (line.starts_with('#') && contains(line, "# ")) anchors.insert(anchor_of(line));
    for (auto at = line.find("]("); at != std::string::npos; at = line.find("](", at + 2)) {
      links.push_back(line.substr(at + 2, line.find(')', at) - at - 2));
    }
  }

  void read_block(std::string_view introduction, std::size_t indent, const Words& lines) {
    std::string text;
    for (const std::string& line : lines) text += line.substr(std::min(indent, line.size())) + "\n";
    if (introduction.ends_with("`:")) {
      introduction.remove_suffix(2);
      const std::string name(introduction.substr(introduction.rfind('`') + 1));
      if (contains(name, ".")) files[name] = text;
    }
    for (const std::string& line : split(replace_all(text, "\\\n", " "), '\n')) {
      const std::string command(trim(line.substr(0, line.find(" #"))));
      for (const char* start : {"./run ", "oldiron "}) {
        if (command.starts_with(start) || contains(command, std::string("| ") + start)) {
          commands.push_back(command);
        }
      }
    }
  }
};

Words all_pages() {
  Words pages{"README.md"};
  for (const auto& entry : fs::recursive_directory_iterator(resource("docs"))) {
    if (entry.path().extension() != ".md") continue;
    pages.push_back("docs" / entry.path().lexically_relative(resource("docs")));
  }
  std::ranges::sort(pages);
  return pages;
}

bool is_lab(const std::string& name) { return name.starts_with("docs/labs/"); }

Words pages_with_commands() {
  Words pages = all_pages();
  std::erase_if(
      pages, [](const std::string& name) { return is_lab(name) || Page(name).commands.empty(); });
  return pages;
}

// A folder that looks like a checkout, with the built command as both `./run` and `oldiron`.
class Manual : public testing::TestWithParam<std::string> {
 protected:
  Manual() {
    for (const char* name : {"examples", "studies", "traces", "workloads"}) {
      fs::create_directory_symlink(resource(name), folder_ / name);
    }
    for (const char* name : {"run", "oldiron"}) fs::create_symlink(OLDIRON_COMMAND, folder_ / name);
    write_file(folder_ / "no-folder", "");
  }

  // A file of the checkout is only quoted, and has to be quoted rightly.
  void define(const std::string& name, const std::string& text) const {
    if (contains(name, "/")) {
      EXPECT_THAT(read_text(resource(name)), testing::HasSubstr(text)) << name;
    } else {
      write_file(folder_ / name, text);
    }
  }

  void run(const std::string& line) const {
    SCOPED_TRACE(line);
    const std::string verb = split(line, ' ').at(1);
    if (contains(line, "--executor slurm")) {
      expect_stop("PATH=$PWD " + line, "which is not on the PATH");
    } else if (verb == "reproduce" || verb == "compare") {
      // The folder is looked at once every run has been planned and checked.
      expect_stop(replace_all(line, "--out ", "--out no-folder/"), "no-folder/");
    } else if (verb == "fetch") {
      expect_stop(line + " --from file:///dev/null/no-mirror", "no-mirror/");
    } else if (contains(line, "--gdb")) {
      expect_success("timeout 300 " + line +
                     " 2>said & until grep -qs 'Waiting for gdb' said; do"
                     " kill -0 $! || { cat said; exit 1; }; sleep 0.05; done; kill $!");
    } else {
      expect_success(line);
    }
  }

 private:
  CommandResult shell(const std::string& line) const {
    const std::string start = "exec </dev/null; export PATH=$PWD:$PATH OLDIRON_DATA=$PWD/data\n";
    return run_command({"bash", "-o", "pipefail", "-c", start + line}, Output::capture,
                       folder_.path());
  }
  void expect_success(const std::string& line) const {
    const CommandResult result = shell(line);
    EXPECT_EQ(result.status, 0) << result.output;
  }
  void expect_stop(const std::string& line, const std::string& cause) const {
    const CommandResult result = shell(line);
    EXPECT_EQ(result.status, 2) << result.output;
    EXPECT_THAT(result.output, testing::HasSubstr(cause));
  }

  ScratchFolder folder_;
};

TEST_P(Manual, CommandsRunAsShown) {
  const Page page(GetParam());
  for (const auto& [name, text] : page.files) define(name, text);
  for (const std::string& line : page.commands) run(line);
}

INSTANTIATE_TEST_SUITE_P(Pages, Manual, testing::ValuesIn(pages_with_commands()),
                         [](const testing::TestParamInfo<std::string>& page) {
                           return replace_all(fs::path(page.param).stem(), "-", "_");
                         });

TEST(ManualLinks, LeadToFilesAndHeadings) {
  for (const std::string& name : all_pages()) {
    for (const std::string& link : Page(name).links) {
      if (contains(link, "://")) continue;
      const Words parts = split(link, '#');
      fs::path target = name;
      if (!parts[0].empty()) target.replace_filename(parts[0]);
      if (!fs::exists(resource("") / target)) {
        ADD_FAILURE() << name << " links to " << link << ", which is not there";
      } else if (parts.size() > 1) {
        EXPECT_TRUE(Page(target).anchors.contains(parts[1])) << name << " links to " << link;
      }
    }
  }
}

TEST(ManualLinks, TheReadmeLeadsToEveryPage) {
  const Words links = Page("README.md").links;
  for (const std::string& name : all_pages()) {
    if (name == "README.md" || is_lab(name)) continue;
    EXPECT_NE(std::ranges::count(links, name), 0) << name;
  }
}

std::string table_row(const Words& cells) {
  std::string row = "|";
  for (const std::string& cell : cells) {
    row += " " + replace_all(replace_all(cell, "|", "\\|"), "<", "&lt;") + " |";
  }
  return row + "\n";
}

std::string section(const std::string& name, const std::string& summary, const Settings& settings) {
  std::string text = fmt::format("\n### {}\n\n{}.\n", name, summary);
  if (settings.parameters().empty()) return text;
  text += "\n| parameter | default | meaning | values | provenance |\n|---|---|---|---|---|\n";
  for (const Parameter& parameter : settings.parameters()) {
    const bool shows_its_unit =
        parameter.unit.empty() || parameter.kind == Parameter::Kind::quantity;
    const std::string value = parameter.text.empty() ? "" : "`" + parameter.text + "`";
    text += table_row(
        {"`" + parameter.key + "`", value + (shows_its_unit ? "" : " " + parameter.unit),
         parameter.meaning, parameter.kind == Parameter::Kind::text ? "" : parameter.range(),
         parameter.provenance + (parameter.source.empty() ? "" : ": " + parameter.source)});
  }
  return text;
}

std::string section(const std::string& name, const Component& component) {
  std::string summary = component.summary;
  summary[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(summary[0])));
  if (!component.needs.empty()) summary += ". It needs " + component.needs;
  return section(name, summary, component.settings);
}

// Machines have many counters in common, so each is listed once, with those that have it.
std::string counter_table() {
  std::map<Words, Words> machines_with;
  for (const std::string& name : machine_names()) {
    for (const auto& [counter, unit, meaning] : load_machine(name).counters) {
      machines_with[{"`" + counter + "`", unit, meaning}].push_back(name);
    }
  }
  std::set<Words> listed;
  std::string text = "| counter | unit | meaning | machines |\n|---|---|---|---|\n";
  for (const std::string& name : machine_names()) {
    for (const auto& [counter, unit, meaning] : load_machine(name).counters) {
      Words row{"`" + counter + "`", unit, meaning};
      if (!listed.insert(row).second) continue;
      const Words& machines = machines_with.at(row);
      row.push_back(machines == machine_names() ? "all"
                                                : fmt::to_string(fmt::join(machines, ", ")));
      text += table_row(row);
    }
  }
  return text;
}

std::string reference_tables() {
  std::string text = "\n## Machines\n";
  for (const std::string& name : machine_names()) {
    const Machine machine = load_machine(name);
    text += section(name,
                    fmt::format("{}. It takes `--procs` from {} to {}", machine.summary,
                                machine.least_processors, machine.most_processors),
                    machine.settings);
  }
  text += "\n## Counters\n\n" + counter_table() + "\n## Engines\n";
  for (const std::string& name : engine_names()) text += section(name, load_engine(name));
  text += "\n## Workloads\n";
  for (const std::string& name : workload_names()) text += section(name, load_workload(name));
  return text +
         section("A model's file", load_workload(resource("workloads/user/examples/airports.cpp")));
}

// OLDIRON_UPDATE_GOLDEN=1 rewrites all that follows the mark.
TEST(Golden, ReferenceIsThatOfTheCode) {
  const fs::path file = resource("docs/reference.md");
  const std::string mark = "<!-- All below is generated. -->\n";
  const std::string page = read_text(file);
  ASSERT_TRUE(contains(page, mark));
  const std::string now = page.substr(0, page.find(mark)) + mark + reference_tables();
  if (std::getenv("OLDIRON_UPDATE_GOLDEN") != nullptr) write_file(file, now);
  EXPECT_EQ(read_text(file), now);
}

}  // namespace
}  // namespace oldiron::test
