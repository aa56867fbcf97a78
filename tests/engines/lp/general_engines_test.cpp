// The engines that run any model on any machine, on models in a user's file.

#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

using testing::HasSubstr;

const Words machines{"symmetry", "butterfly", "delta", "ipsc860"};
const std::string example = resource("examples/engine");

class RandomModel {
 public:
  explicit RandomModel(int kind) {
    write_file(file(), fmt::format("#define KIND {}\n{}", kind,
                                   read_text(resource("tests/guests/random_model.cpp"))));
  }

  Simulation under(const std::string& engine, const std::string& machine, unsigned procs,
                   const Words& settings) const {
    Simulation simulation = simulation_of(machine, file(), engine, procs, settings);
    simulation.max_seconds = 600;
    return simulation;
  }

 private:
  std::string file() const { return folder_ / "random model.cpp"; }

  ScratchFolder folder_;
};

std::string one_of(std::mt19937& random, const Words& words) {
  return words[random() % words.size()];
}

Words random_settings(const std::string& engine, const std::string& machine, std::mt19937& random) {
  Words settings{one_of(random, {"model.partition=blocks", "model.partition=cyclic"})};
  const std::string latency = machine == "symmetry"    ? "memory.latency"
                              : machine == "butterfly" ? "switch.jitter"
                              : machine == "delta"     ? "mesh.jitter"
                                                       : "cube.jitter";
  settings.push_back(
      fmt::format("{}={}ns", latency,
                  1 + random() % 3 * (random() % (machine == "symmetry" ? 5'000 : 300'000))));
  if (engine == "deadlock-recovery")
    settings.push_back(one_of(random, {"recovery.knowledge=clocks", "recovery.knowledge=packets"}));
  if (engine == "window")
    settings.push_back(one_of(random, {"window.bounds=global", "window.bounds=distances"}));
  if (engine == example)
    settings.push_back("lag.bound=" + one_of(random, {"0", "3", "20", "1000"}));
  if (engine == "time-warp") {
    settings.insert(settings.end(), {"warp.cancellation=" + one_of(random, {"aggressive", "lazy"}),
                                     "warp.saving_interval=" + one_of(random, {"1", "2", "7"}),
                                     "warp.window=" + one_of(random, {"0", "0", "3"}),
                                     "warp.ahead=" + one_of(random, {"1", "5", "64"}),
                                     "warp.gvt_interval=" + one_of(random, {"1", "10", "128"})});
  }
  return settings;
}

// Shared memory and nodes need a simulator each, and compiling them is most of this test's time. In
// a short run only kind 1 gets both.
const std::string& machine_for(const std::string& engine, int kind, unsigned seed, bool is_short) {
  if (engine == "self-scheduled" || (is_short && kind == 0)) return machines[seed % 2];
  return is_short && kind > 1 ? machines[2 + seed % 2] : machines[seed % 4];
}

class GeneralEngines : public testing::TestWithParam<int> {};

TEST_P(GeneralEngines, CommitTheSequentialEnginesEventsOnEveryMachine) {
  const RandomModel model(GetParam());
  const char* wanted = std::getenv("OLDIRON_RANDOM_MODELS");
  for (unsigned seed = 0; seed < (wanted != nullptr ? std::stoul(wanted) : 4); ++seed) {
    std::mt19937 random(seed * 4 + GetParam());
    const unsigned lps = 2 + random() % 14;
    // No cycle lies among the lower LPs alone.
    const Words shape{fmt::format("model.lps={}", lps),
                      fmt::format("model.instant_below={}", GetParam() == 3 ? lps - 1 : 0)};
    Simulation sequential = model.under("sequential", "symmetry", 1, shape);
    sequential.seed = seed;
    const Record reference = simulate_alone(sequential);
    ASSERT_EQ(reference.diagnosis, "");

    for (const std::string engine : {"null-message", "deadlock-recovery", "window", "time-warp",
                                     "time-warp", "time-warp", "self-scheduled", example.c_str()}) {
      const std::string& machine = machine_for(engine, GetParam(), seed, wanted == nullptr);
      const unsigned procs = machine == "ipsc860" ? 1U << random() % 5 : 1 + random() % 17;
      Words settings = random_settings(engine, machine, random);
      settings.insert(settings.end(), shape.begin(), shape.end());
      Simulation simulation = model.under(engine, machine, procs, settings);
      simulation.seed = seed;
      Record record = simulate_alone(simulation);
      compare_with_reference(record, reference);
      ASSERT_TRUE(record.simulation && record.simulation->verified)
          << fmt::format("{} on {} x {}, seed {}, {}: {}", engine, machine, procs, seed,
                         fmt::join(settings, " "), record.diagnosis);
      EXPECT_EQ(result_of(record, "heard"), result_of(reference, "heard"));
    }
  }
}
INSTANTIATE_TEST_SUITE_P(Kinds, GeneralEngines, testing::Range(0, 4));

TEST(BrokenModel, IsStoppedWithItsLpAndTime) {
  const RandomModel model(1);
  for (const auto& [delay, cause] :
       {std::pair{0, "sooner than its lookahead"}, {-1, "into the past"}}) {
    const Words settings{"model.lps=6", "model.broken_at=40",
                         fmt::format("model.broken_delay={}", delay)};
    const std::string wanted =
        simulate_alone(model.under("sequential", "symmetry", 1, settings)).diagnosis;
    EXPECT_THAT(wanted,
                testing::MatchesRegex(fmt::format("LP 1, at time [4-9][0-9], sends {}.*", cause)));
    for (const char* engine : {"null-message", "deadlock-recovery", "window", "time-warp"}) {
      for (const char* machine : {"symmetry", "delta"}) {
        EXPECT_EQ(simulate_alone(model.under(engine, machine, 4, settings)).diagnosis, wanted)
            << engine << machine;
      }
    }
  }
}

TEST(NullMessages, NameACycleWithNoLookahead) {
  const Record record = simulate_alone(
      RandomModel(3).under("null-message", "delta", 2, {"model.lps=2", "model.instant_below=2"}));
  EXPECT_THAT(record.diagnosis, testing::ContainsRegex("cycle with no lookahead.*: 0 -> 1 -> 0$"));
}

TEST(Dai, RefusesAModelWithoutOrderedChannels) {
  const auto error = error_of([] {
    simulation_of("symmetry", resource("workloads/user/examples/airports.cpp"), "dai", 2, {})
        .check();
  });
  EXPECT_THAT(error, HasSubstr("timestamps never decrease"));
}

TEST(Window, DistancesGiveFewerWindowsThanTheLeastLookahead) {
  const RandomModel model(0);
  const auto windows = [&](const char* bounds) {
    return count_of(simulate_alone(model.under("window", "symmetry", 3, {"model.lps=12", bounds})),
                    "windows");
  };
  EXPECT_LT(windows("window.bounds=distances"), windows("window.bounds=global"));
}

TEST(TimeWarp, LazyCancellationSendsFewerAntiMessagesForWhatItUndoes) {
  const RandomModel model(0);
  const auto anti_messages = [&](const char* how) {
    const Record record =
        simulate_alone(model.under("time-warp", "delta", 6, {"model.lps=12", how}));
    EXPECT_GT(count_of(record, "primary_rollbacks"), 0);
    EXPECT_GT(count_of(record, "secondary_rollbacks"), 0);
    EXPECT_EQ(count_of(record, "executions") - count_of(record, "rolled_back"),
              count_of(record, "events"));
    return static_cast<double>(count_of(record, "anti_messages")) /
           static_cast<double>(count_of(record, "rolled_back"));
  };
  EXPECT_LT(anti_messages("warp.cancellation=lazy"), anti_messages("warp.cancellation=aggressive"));
}

// LP 0 drives itself, and feeds a much slower LP on another node.
constexpr const char* source_and_sink = R"cpp(
#include <oldiron.h>
  struct Model {
    static constexpr unsigned lps = 2;
    struct State {
      int count = 0;
    };
    struct Message {};
    void start(auto& lp, State&) const {
      if (lp.id() == 0) lp.send(0, 0, Message{});
    }
    void handle(auto& lp, State& state, const Message& job) const {
      ++state.count;
      if (lp.id() == 1) return oldiron_spin(20000);
      lp.send(0, lp.now() + 1, job);
      lp.send(1, lp.now() + 1, job);
    }
  })cpp";

TEST(TimeWarp, MemoryStaysFlatBehindASelfDrivenSource) {
  const ScratchFolder folder;
  write_file(folder / "source.cpp", std::string(source_and_sink) + ";");
  const auto run = [&](const char* stop, const char* ahead) {
    return simulate(simulation_of("delta", folder / "source.cpp", "time-warp", 2, {stop, ahead}));
  };
  const Record brief = run("model.stop=2000", "warp.ahead=64");
  EXPECT_TRUE(brief.simulation && brief.simulation->verified);
  // The source's chain, and the sink's last event at its end.
  EXPECT_EQ(count_of(brief, "critical_path"), 2000);
  EXPECT_EQ(count_of(brief, "events"), 3999);
  EXPECT_LE(count_of(run("model.stop=20000", "warp.ahead=64"), "peak_memory"),
            1.1 * count_of(brief, "peak_memory"));
  EXPECT_GT(count_of(run("model.stop=20000", "warp.ahead=1000000"), "peak_memory"),
            10 * count_of(brief, "peak_memory"));
}

TEST(UserModel, TheTutorialRunsFromAnyFolderAndItsMistakesAreNamed) {
  const ScratchFolder folder;
  const std::string source = read_text(resource("workloads/user/examples/airports.cpp"));
  EXPECT_LT(std::ranges::count(source, '\n'), 60);
  EXPECT_THAT(read_text(resource("docs/models.md")), HasSubstr(source));
  write_file(folder / "my_model.cpp", source);
  const Words words{"simulate",  "my_model.cpp",    "--engine", "time-warp",
                    "--machine", "delta",           "--procs",  "4",
                    "--set",     "model.stop=1000", "--set"};
  const auto with = [&](const char* setting) {
    Words all = words;
    all.emplace_back(setting);
    return command(all, folder.path());
  };
  EXPECT_THAT(with("model.planes=2").output, testing::ContainsRegex("verified +yes"));
  EXPECT_THAT(with("model.plains=2").output, HasSubstr("unknown setting"));
  write_file(folder / "my_model.cpp", source + "oops");
  const CommandResult broken = with("model.planes=2");
  EXPECT_EQ(broken.status, 2);
  EXPECT_THAT(broken.output, HasSubstr("my_model.cpp:"));
}

}  // namespace
}  // namespace oldiron::test
