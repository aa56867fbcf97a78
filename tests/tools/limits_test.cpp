#include "base/limits.hpp"

#include <fmt/format.h>

#include "base/csv.hpp"
#include "base/input_file.hpp"
#include "base/toml_file.hpp"
#include "experiments/study/expression.hpp"
#include "tests/support/guests.hpp"
#include "workloads/logic/host/readers.hpp"

namespace oldiron {
namespace {

using test::error_of;
using testing::AllOf;
using testing::HasSubstr;

std::string repeated(std::string_view text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

class Limits : public testing::Test {
 protected:
  std::filesystem::path file(const std::string& text) const {
    write_file(folder_ / "input", text);
    return folder_ / "input";
  }

  ScratchFolder folder_;
};

TEST_F(Limits, SettingsAndTheirProductsAreRefusedByName) {
  struct Case {
    test::Words arguments;
    const char* setting;
    const char* limit;
  };
  const std::vector<Case> cases{
      {{"phold", "--procs", "31"}, "--procs", "30"},
      {{"phold", "--machine", "delta", "--set", "mesh.shape=99999x99999"}, "mesh.shape", "16x32"},
      {{"phold", "--set", "phold.lps=1e12"}, "phold.lps", "16384"},
      {{"phold", "--set", "phold.lps=16384", "--set", "phold.population=513"},
       "phold.population",
       "8388608"},
      {{"queueing", "--set", "queueing.topology=hypercube", "--set", "queueing.lps=16384", "--set",
        "queueing.mpr=100"},
       "queueing.mpr",
       "8388608"},
      {{"phold", "--procs", "30", "--set", "cache.size=64MiB", "--set", "cache.line=8"},
       "cache.line",
       "134217728"},
      {{"calls", "--set", "calls.erlangs=1e7", "--set", "calls.overload=10"},
       "calls.overload",
       "20000000"},
      {{"calls", "--set", "calls.erlangs=1e7", "--set", "calls.warm_up=1000"},
       "calls.warm_up",
       "1000000000"},
      {{"logic", "--set", "logic.circuit=multiplier-257"}, "logic.circuit", "256"}};
  for (const auto& [arguments, setting, limit] : cases) {
    test::Words words{"simulate", "--engine", "sequential"};
    words.insert(words.end(), arguments.begin(), arguments.end());
    const CommandResult result = test::command(words);
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.output, AllOf(HasSubstr(setting), HasSubstr(limit)));
  }
}

TEST_F(Limits, TomlNestsSoDeepAndNoDeeper) {
  const auto dotted = [](std::size_t depth) { return "a" + repeated(".a", depth); };
  const std::string marks = repeated("[.{", 100);
  EXPECT_NO_THROW(
      read_toml(file(fmt::format("{0} = 1 # {1}\nb = \"\\\"{1}\"\nc = '''\n{1}''''\nd = [{2}]",
                                 dotted(64), marks, repeated("[1.5],", 100)))));
  for (const std::string& text :
       {dotted(65) + " = 1", "[" + dotted(500000) + "]", "a = " + repeated("[", 500000),
        "a = " + repeated("{a.a = ", 33)}) {
    EXPECT_THAT(error_of([&] { read_toml(file("\n" + text)); }),
                HasSubstr(":2: keys and brackets nest deeper than the limit of 64"));
  }
}

TEST_F(Limits, FilesAndLinesHaveALength) {
  const std::string longest(limits::line_bytes, 'a');
  EXPECT_EQ(read_input(file("\n" + longest + "\n")).size(), limits::line_bytes + 2);
  EXPECT_THAT(error_of([&] { read_input(file("\n" + longest + "a")); }),
              HasSubstr(":2: the line is longer than the limit of 16 MiB"));
  EXPECT_THAT(error_of([] { read_toml("/dev/zero"); }), HasSubstr("limit of 4 MiB"));
  const std::filesystem::path sparse = file("");
  resize_file(sparse, limits::text_file_bytes + 1);
  EXPECT_THAT(error_of([&] { read_input(sparse); }), HasSubstr("limit of 512 MiB"));
}

TEST_F(Limits, TablesHaveSoManyColumnsAndCells) {
  const std::string widest = repeated("a,", limits::csv_columns);
  EXPECT_EQ(CsvTable(widest + "\n1" + repeated("\n,,", 3000), "t").rows().size(), 1);
  EXPECT_THAT(error_of([&] { CsvTable(widest + "a", "t"); }), HasSubstr("limit of 1024"));
  EXPECT_THAT(error_of([&] { CsvTable(widest + repeated("\n1", 2049), "t"); }),
              HasSubstr("limit of 2097152 cells"));
}

TEST_F(Limits, GatesAreCountedBeforeTheyAreBuilt) {
  EXPECT_THAT(
      error_of([&] { logic::read_netlist(file(repeated("a=b\n", logic::most_gates + 1))); }),
      HasSubstr(":2097153: logic.circuit has more gates than the limit of 2097152"));
}

TEST_F(Limits, ExpressionsHaveALength) {
  const auto nested = [](std::size_t depth) {
    return study::evaluate(repeated("(", depth) + "1" + repeated(")", depth), {});
  };
  EXPECT_TRUE(nested(999).has_value());
  EXPECT_THAT(error_of([&] { nested(1000); }), HasSubstr("limit is 2000"));
}

}  // namespace
}  // namespace oldiron
