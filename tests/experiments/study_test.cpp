#include "base/csv.hpp"
#include "base/text.hpp"
#include "experiments/study/plan.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::study {
namespace {

using test::error_of;
using testing::HasSubstr;

std::string value_of(std::string_view expression) {
  const auto value = evaluate(expression, [](const MeasureName& point) -> std::optional<Interval> {
    if (point.curve == "absent") return std::nullopt;
    const double x = parse_number(point.x).value_or(static_cast<double>(point.x.size()));
    return point.curve == "bound" ? Interval{0, x} : Interval::exactly(x);
  });
  return value ? value->text() : "nothing";
}

TEST(Expressions, FollowArithmeticAndCarryBounds) {
  EXPECT_EQ(value_of("1 + 2 * (f.c[4] - 1) / 4"), "2.50");
  EXPECT_EQ(value_of("max(1, min(f.c[7], 9), 2)"), "7");
  EXPECT_EQ(value_of("f.bound[1] / f.c[4]"), "< 0.25");
  EXPECT_EQ(value_of("f.c[4] / f.bound[2]"), "> 2");
  EXPECT_EQ(value_of("f.absent[1] + 1"), "nothing");
  EXPECT_THAT(error_of([] { value_of("f.c(1)"); }), HasSubstr("expected '['"));
}

TEST(Expressions, TakeTextOnTheAxisAndKeepSmallNumbers) {
  EXPECT_EQ(value_of("f.c[ a-b ] / 1000"), "0.003");
  EXPECT_EQ(sole_reference("f.c[a-b].events").value_or(MeasureName{}).x, "a-b");
  EXPECT_EQ(sole_reference("f.c[5e-1]").value_or(MeasureName{}).x, "0.5");
  EXPECT_FALSE(sole_reference("f.c[a] - 1"));
}

TEST(BuiltInStudies, QuickTakesFewerPointsButNoShorterRuns) {
  for (const std::string& name : study_names()) {
    const Results full = plan(load_study(name), {});
    const Results quick = plan(load_study(name), {.quick = true});
    EXPECT_LT(quick.points.size(), full.points.size());
    EXPECT_EQ(quick.seeds.size(), 1);
    for (const Point& point : quick.points) {
      const auto same = std::ranges::find(full.points, point.name(), &Point::name);
      ASSERT_NE(same, full.points.end());
      Record ours;
      Record theirs;
      ours.set_settings(point.simulation.settings());
      theirs.set_settings(same->simulation.settings());
      EXPECT_EQ(ours.settings, theirs.settings);
    }
  }
}

class SmallStudy : public testing::Test {
 protected:
  SmallStudy() {
    write_file(folder_ / "published.csv", "claim,value\nnear,2\nfar,50\ncounted,1\n");
  }

  CommandResult reproduce(const std::string& text, const std::string& jobs = "2") const {
    write_file(folder_ / "study.toml", text);
    return test::command({"reproduce", "study.toml", "--out", "out " + jobs, "--jobs", jobs},
                         folder_.path());
  }
  std::string output(const std::string& name, const std::string& jobs = "2") const {
    return read_text(folder_ / ("out " + jobs) / name);
  }

  ScratchFolder folder_;
  const std::string text_ = R"(name = "small"
title = "<script>alert(1)</script>"
workload = "queueing"
published = "published.csv"
seeds = [1, 2]
settings = { queueing.lps = 64, queueing.stop = 300 }
[[figure]]
id = "f"
axis = "procs"
values = [1, 4]
curve = [{ id = "dai", label = "it's `touch made` <b>", engine = "dai" },
         { id = "cnv", engine = "deadlock-recovery", cutoff = 0.9, values = [1] }]
[[claim]]
id = "near"
text = "near"
tolerance = 60
emulated = "f.dai[4]"
[[claim]]
id = "far"
text = "far"
emulated = "f.dai[4]"
cause = "It has {f.dai[4].events / f.dai[4].events + 41} reasons."
[[claim]]
id = "counted"
text = "counted"
role = "calibration"
emulated = "f.dai[1]"
[[claim]]
id = "bounded"
text = "bounded"
emulated = "f.cnv[1]"
below = 1
[[claim]]
id = "undecided"
text = "undecided"
emulated = "f.cnv[1]"
above = 0.01
[[claim]]
id = "average"
text = "average"
emulated = "error(far) / 2"
above = 45
)";
};

TEST_F(SmallStudy, IsScoredAndDrawn) {
  ASSERT_EQ(reproduce(text_).status, 0);
  EXPECT_THAT(output("scorecard.csv"),
              testing::StartsWith("study,claim,role,published,emulated,error_percent,holds\n"));
  const CsvTable scorecard(output("scorecard.csv"), "scorecard");
  test::Words verdicts;
  for (const CsvTable::Row& row : scorecard.rows()) verdicts.push_back(row.text("holds"));
  EXPECT_THAT(verdicts, testing::ElementsAre("true", "false", "", "true", "false", "true"));

  const CsvTable points(output("small/points.csv"), "points");
  const double mean =
      (points.rows().at(2).number("speedup") + points.rows().at(3).number("speedup")) / 2;
  EXPECT_NEAR(scorecard.rows()[1].number("emulated"), mean, 1e-4);
  EXPECT_NEAR(scorecard.rows()[1].number("error_percent"), 100 * (mean / 50 - 1), 0.06);
  EXPECT_EQ(points.rows().at(4).text("cut_off"), "true");

  const std::string page = output("index.html");
  for (const char* part : {"<svg", "It has 42 reasons.", "cut off", "published", "contention"}) {
    EXPECT_THAT(page, HasSubstr(part));
  }
  for (const char* part : {"<script", "src=", "<link"}) {
    EXPECT_THAT(page, testing::Not(HasSubstr(part)));
  }
  EXPECT_FALSE(std::filesystem::exists(folder_ / "out 2/small/made"));
}

TEST_F(SmallStudy, ItsReportDoesNotDependOnJobs) {
  reproduce(text_, "1");
  reproduce(text_, "3");
  for (const char* name :
       {"index.html", "scorecard.csv", "small/points.csv", "small/f.gp", "small/f.svg"}) {
    EXPECT_EQ(output(name, "1"), output(name, "3")) << name;
  }
}

TEST_F(SmallStudy, MistakesAreFoundBeforeAnythingRuns) {
  const std::vector<std::array<std::string, 3>> mistakes{
      {"queueing.lps", "queueing.lsp", "study.toml:6: unknown setting"},
      {"[1, 4]", "[1, 4, 40]", "1 to 30"},
      {"f.dai[1]", "f.dai[2]", "study.toml:27: the curve f.dai has no point at 2"},
      {"axis =", "axsi =", "study.toml:9: unknown key 'axsi'"},
      {"\"small\"", "\"../small\"", "study.toml:1: "},
      {"id = \"far\"", "id = \"fra\"", "published.csv:3: unknown claim 'far'"}};
  for (const auto& [right, wrong, message] : mistakes) {
    std::string text = text_;
    const CommandResult result = reproduce(text.replace(text.find(right), right.size(), wrong));
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.output, HasSubstr(message));
  }
  EXPECT_FALSE(std::filesystem::exists(folder_ / "out 2"));
}

}  // namespace
}  // namespace oldiron::study
