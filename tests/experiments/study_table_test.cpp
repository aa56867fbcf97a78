// Studies with a text axis: cases, tables of cells, derived measures and stand-ins.

#include <map>

#include "base/csv.hpp"
#include "experiments/report/tables.hpp"
#include "experiments/study/measures.hpp"
#include "experiments/study/plan.hpp"
#include "experiments/study/scorecard.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::study {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

// The hypercube plays the part of a data file, and the toroid stands in for it.
class TableStudy : public testing::Test {
 protected:
  TableStudy() {
    write_file(folder_ / "study.toml", text_);
    write_file(folder_ / "published.csv",
               "claim,value\nt-dai-toroid,0.0041\nt-dai-hypercube,0.0021\n"
               "t-one-toroid,0.0014\nt-one-hypercube,987\n");
    write_file(folder_ / "shapes.toml",
               "name = 'shapes'\naddress = 'file:///'\n[[file]]\npath = 'hypercube.txt'\n"
               "sha256 = '" +
                   std::string(64, '0') + "'\n");
    make_folder(folder_ / "data/shapes");
    write_file(folder_ / "data/shapes/hypercube.txt", "");
  }

  CommandResult reproduce(const std::string& data = "data") const {
    return test::command({"reproduce", "study.toml", "--out", "out", "--data", data},
                         folder_.path());
  }
  std::string output(const std::string& name) const { return read_text(folder_ / "out" / name); }
  test::Words column(const std::string& file, const std::string& name) const {
    const CsvTable table(output(file), file);
    test::Words cells;
    for (const CsvTable::Row& row : table.rows()) cells.push_back(row.text(name));
    return cells;
  }

  Results planned(const Choices& choices = {}) const {
    Study study = load_study(folder_ / "study.toml");
    study.data.reset();
    return plan(study, choices);
  }
  test::Words grains(const Choices& choices) const {
    test::Words all;
    for (const Point& point : planned(choices).points) {
      all.push_back(point.name() + " " + point.simulation.settings().text("queueing.grain"));
    }
    return all;
  }

  ScratchFolder folder_;
  const std::string text_ = R"(name = "table"
workload = "queueing"
published = "published.csv"
settings = { queueing.lps = 64, queueing.stop = 100, queueing.grain = 1 }
case = [{ engine = "dai", when.queueing.topology = "hypercube", settings.queueing.grain = 2 }]
measures.small = "0.002 * events / events"
data = { set = "shapes.toml", setting = "queueing.topology", stand_ins.hypercube = "toroid" }
[[figure]]
id = "t"
axis = "queueing.topology"
values = ["toroid", "hypercube"]
measure = "small"
measure_logarithmic = true
breakdown = false
curve = [{ id = "dai", engine = "dai" }, { id = "one", engine = "sequential" }]
[[figure.cells]]
cause = "$curve on $x is off by {error(t-$curve-$x)}%."
[[figure.cells]]
curves = ["one"]
factor = 1.5
[[figure.cells]]
curves = ["one"]
values = ["hypercube"]
role = "erratum"
cause = "A misprint for {t.one[hypercube].small}."
[[figure]]
id = "p"
axis = "procs"
values = [2]
engine = "dai"
breakdown = false
settings.queueing.topology = "hypercube"
curve = [{ id = "case" }, { id = "own", settings.queueing.grain = 3 }]
)";
};

TEST_F(TableStudy, ACaseAppliesInEveryFigureUnlessSomethingInnerDoes) {
  EXPECT_THAT(grains({}), ElementsAre("t.dai[toroid] 1", "t.dai[hypercube] 2", "t.one[toroid] 1",
                                      "t.one[hypercube] 1", "p.case[2] 2", "p.own[2] 3"));
  EXPECT_THAT(grains({.assignments = {"queueing.grain=9"}}),
              testing::Each(testing::EndsWith(" 9")));
}

TEST_F(TableStudy, EachCellIsScoredAndShownInAGrid) {
  const CommandResult result = reproduce();
  ASSERT_EQ(result.status, 0) << result.output;
  EXPECT_THAT(result.output, AllOf(HasSubstr("2 of 3 predictions"), HasSubstr("t (1 of 3 cells)")));
  EXPECT_THAT(column("scorecard.csv", "claim"),
              ElementsAre("t-dai-toroid", "t-dai-hypercube", "t-one-toroid", "t-one-hypercube"));
  EXPECT_THAT(column("scorecard.csv", "holds"), ElementsAre("false", "true", "true", ""));
  EXPECT_THAT(column("table/points.csv", "x"),
              ElementsAre("toroid", "hypercube", "toroid", "hypercube", "2", "2"));
  EXPECT_THAT(column("table/points.csv", "small"), testing::Each("0.002"));
  EXPECT_THAT(output("index.html"),
              AllOf(HasSubstr("dai on toroid is off by 51.2%."), HasSubstr("A misprint for 0.002."),
                    HasSubstr("number erratum"), Not(HasSubstr("dai on hypercube")),
                    Not(HasSubstr("Scorecard")), Not(HasSubstr("time went"))));
  EXPECT_THAT(output("table/t.gp"), AllOf(HasSubstr("'toroid' 0, 'hypercube' 1"),
                                          HasSubstr("set logscale y"), HasSubstr("0.0041")));
}

TEST_F(TableStudy, AFactorHoldsBothWays) {
  Results outcome = planned();
  outcome.points.at(2).derived["small"] = "seconds";  // published: 0.0014
  for (const auto& [emulated, holds] :
       {std::pair{0.00093, false}, {0.00094, true}, {0.00209, true}, {0.00211, false}}) {
    outcome.points[2].records = {{.seconds = emulated, .simulation = {{.verified = true}}}};
    EXPECT_EQ(score(outcome).at(2).holds, holds) << emulated;
  }
}

TEST_F(TableStudy, StandInsAreLabelledAndNeverScored) {
  const CommandResult result = reproduce("nowhere");
  ASSERT_EQ(result.status, 0) << result.output;
  EXPECT_THAT(result.output, AllOf(HasSubstr("on stand-ins, not scored"), HasSubstr("--data"),
                                   HasSubstr("oldiron fetch shapes.toml")));
  EXPECT_EQ(output("scorecard.csv"), report::scorecard_header);
  EXPECT_THAT(column("table/points.csv", "x"), ElementsAre("toroid", "toroid", "2", "2"));
  EXPECT_EQ(column("table/points.csv", "stand_in").back(), "toroid");
  EXPECT_THAT(output("index.html"),
              AllOf(HasSubstr("not the paper's results"), HasSubstr("oldiron fetch"),
                    Not(HasSubstr("0.0041")), Not(HasSubstr(">published<"))));
  EXPECT_THAT(output("table/p.svg"), HasSubstr("on stand-ins: toroid"));
  EXPECT_THAT(reproduce("data/shapes").output, HasSubstr("lies in the data folder itself"));
}

TEST_F(TableStudy, ReferencesAreSharedAcrossSettingsThatTheyIgnore) {
  EXPECT_THAT(reproduce().output, HasSubstr("10/10 runs"));
  write_file(folder_ / "study.toml", "reference_ignores = ['queueing.grain']\n" + text_);
  const CommandResult result = reproduce();
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.output, HasSubstr("8/8 runs"));
}

TEST_F(TableStudy, MistakesAreFoundBeforeAnythingRuns) {
  const std::vector<std::array<std::string, 3>> mistakes{
      {"engine = \"dai\", when", "engine = \"dia\", when", ":5: no point fits this case"},
      {"events / events", "events / small", ":6: a measure is made of"},
      {"stand_ins.hypercube", "stand_ins.hypercub", ":7: unknown data file 'hypercub'"},
      {"\"hypercube\"]", "\"hypercube\", \"cuboid\"]", "'t-dai-cuboid' has no published value"},
      {"= false", "= \"no\"", ":14: 'breakdown' must be true or false"},
      {"[\"one\"]", "[\"on\"]", ":19: unknown curve 'on'"},
      {"1.5", "0.5", ":20: 'factor' must be above 1"},
      {"one[hypercube]", "one[cuboid]", ":21: the curve t.one has no point at cuboid"},
      {"t.one[hypercube].small", "small", "'small' is no point"},
      {"name =", "reference_ignores = ['grain']\nname =", ":1: unknown setting 'grain'"}};
  for (const auto& [right, wrong, message] : mistakes) {
    std::string text = text_;
    write_file(folder_ / "study.toml", text.replace(text.find(right), right.size(), wrong));
    const CommandResult result = reproduce();
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.output, HasSubstr(message));
  }
  EXPECT_FALSE(std::filesystem::exists(folder_ / "out"));
}

TEST(TimeShares, AreTheArraysOnceItIsUsed) {
  Results outcome{
      .points = {{.records = {{.counters = {{"cpu.work_ns", 8}, {"array.idle_ns", 8}}}}}}};
  Record& record = outcome.points[0].records[0];
  EXPECT_EQ(measure_of(record, "work"), 100);
  EXPECT_EQ(measure_of(record, "array_idle"), 0);
  EXPECT_THAT(report::points_csv(outcome), Not(HasSubstr("router")));
  record.counters["array.router_ns"] = 6;
  record.counters["array.idle_ns"] = 2;
  EXPECT_EQ(measure_of(record, "work"), 0);
  EXPECT_EQ(measure_of(record, "router"), 75);
  EXPECT_EQ(measure_of(record, "array_idle"), 25);
  EXPECT_THAT(report::points_csv(outcome), HasSubstr("router_percent"));
}

TEST(ChungsTables, ThePublishedCostOfACycleIsTheTimeOverTheCycles) {
  const Study study = load_study("chung-1996");
  const CsvTable table(read_text(study.published), "published");
  std::map<std::string, double> published;
  for (const CsvTable::Row& row : table.rows()) published[row.text("claim")] = row.number("value");
  std::size_t cells = 0;
  for (const Claim& claim : study.claims) {
    if (!claim.cell || claim.cell->figure != "cycle_cost") continue;
    const std::string cell = "-" + claim.cell->curve + "-" + claim.cell->x;
    EXPECT_NEAR(published.at(claim.id),
                1000 * published.at("table5" + cell) / published.at("table2" + cell), 0.005);
    ++cells;
  }
  EXPECT_EQ(cells, 24);
}

}  // namespace
}  // namespace oldiron::study
