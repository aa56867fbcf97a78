// examples/engine on the built-in workloads. general_engines_test.cpp gives it random models.

#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

Record verified(const std::string& machine, const std::string& workload, unsigned procs,
                const Words& settings) {
  Record record =
      simulate(simulation_of(machine, workload, resource("examples/engine"), procs, settings));
  EXPECT_TRUE(record.simulation && record.simulation->verified)
      << workload << " on " << machine << ": " << record.diagnosis;
  EXPECT_GT(count_of(record, "events"), 100);
  return record;
}

TEST(BoundedLag, CommitsTheSequentialEnginesEvents) {
  for (const char* machine : {"symmetry", "butterfly", "delta", "ipsc860"}) {
    verified(machine, "queueing", 4, {"queueing.lps=16", "queueing.stop=200"});
  }
  verified("delta", "phold", 6, {"phold.lps=24", "phold.stop=100000"});
  verified("butterfly", "multiprocessor", 3, {"multiprocessor.cycles=20"});
}

TEST(BoundedLag, ALargerBoundTakesFewerIterations) {
  const auto iterations = [](const char* bound) {
    return count_of(
        verified("symmetry", "queueing", 2, {"queueing.lps=16", "queueing.stop=300", bound}),
        "iterations");
  };
  EXPECT_LT(iterations("lag.bound=100"), iterations("lag.bound=0"));
}

}  // namespace
}  // namespace oldiron::test
