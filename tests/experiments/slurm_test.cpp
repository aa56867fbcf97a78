// Against the cluster that .ci/with-slurm starts, whose arrays hold four tasks.

#include <fmt/format.h>

#include "tests/support/sweep_folder.hpp"

namespace oldiron {
namespace {

using testing::HasSubstr;

class Slurm : public test::SweepFolder {
 protected:
  void SetUp() override {
    if (std::getenv("OLDIRON_TEST_SLURM") == nullptr) GTEST_SKIP() << "needs .ci/with-slurm";
  }

  // Each test has an account of its own, by which its jobs are found.
  static std::string account() { return fmt::format("test{}", ::getpid()); }
  static std::string queue(const std::string& options) {
    return fmt::format("squeue --noheader --array --account={} {}", account(), options);
  }
  static std::string sweep(const std::string& options = "") {
    return fmt::format("oldiron sweep s.toml --out far --executor slurm --account {} {}", account(),
                       options);
  }
};

TEST_F(Slurm, ItsResultsEqualTheLocalOnes) {
  write_sweep("s", "seeds = [1, 2, 3]\nsettings.program.work = 1000\naxes.procs = [2, 4]\n");
  const CommandResult far = script(sweep("--partition short --time 7"));
  ASSERT_EQ(far.status, 0) << far.output;
  ASSERT_EQ(oldiron({"sweep", "s.toml", "--out", "near"}).status, 0);
  expect_same_results("near", "far", "s");
  // Three references, and then six runs in two arrays.
  EXPECT_EQ(script(queue("--states=all --format='%K %P %l' | sort | uniq -c | tr -s ' '")).output,
            " 3 0 short 7:00\n 3 1 short 7:00\n 2 2 short 7:00\n 1 3 short 7:00\n");
  EXPECT_THAT(script(sweep()).output, HasSubstr("9/9 runs (9 kept)"));
}

TEST_F(Slurm, CompareTakesItToo) {
  for (const char* executor : {"local", "slurm"}) {
    const CommandResult result =
        oldiron({"compare", "queueing", "--machine", "symmetry", "--engine", "dai", "--engine",
                 resource("examples/engine"), "--procs", "2", "--set", "queueing.stop=50", "--out",
                 executor, "--executor", executor});
    ASSERT_EQ(result.status, 0) << result.output;
  }
  EXPECT_EQ(records("slurm", false), records("local", false));
  EXPECT_EQ(read_bytes(folder_ / "slurm/index.html"), read_bytes(folder_ / "local/index.html"));
}

TEST_F(Slurm, AJobThatIsKilledOrTimesOutIsReportedAndStopsNoOther) {
  write_sweep("s", "[axes]\nprogram.work = ['forever', 5]\ncache.ways = [1, 2]\n");
  // The endless ones are stopped, so that they use no processor while their time runs out.
  const CommandResult result =
      script(sweep("--time 5") + " &\nawait 'test $(ls far/records | wc -l) = 2'\n" +
             fmt::format("await 'test $({} | wc -l) = 2'; jobs=($({}))\n", queue("--states=R"),
                         queue("--states=R -o %i")) +
             "scancel ${jobs[0]}\nscancel --full --signal=STOP ${jobs[1]}\n"
             "scontrol update job=${jobs[1]} TimeLimit=0:01 EndTime=now+1\nwait $!");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.output, HasSubstr("ended as CANCELLED"));
  EXPECT_THAT(result.output, HasSubstr("ran out of time"));
  EXPECT_EQ(records("far").size(), 2);
}

TEST_F(Slurm, CtrlCCancelsTheJobs) {
  write_sweep("s", "seeds = [1, 2, 3, 4, 5]\naxes.program.work = ['forever']\n");
  const CommandResult result =
      script(sweep("--jobs 1") +
             fmt::format(" &\nawait '{} | grep .'; kill -INT $!; wait $!", queue("--states=R")));
  EXPECT_EQ(result.status, 130);
  EXPECT_EQ(script(queue("--states=R,PD")).output, "");
}

TEST_F(Slurm, OptionsThatTheClusterRefusesAreNamed) {
  write_sweep("s", "axes.program.work = [1]\n");
  for (const auto& [options, message] :
       {std::pair{"--partition none", "partition"}, {"--partition short --time 11", "imit"}}) {
    const CommandResult result = script(sweep(options));
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.output, HasSubstr(message));
  }
}

}  // namespace
}  // namespace oldiron
