#include <gtest/gtest.h>

#include "base/files.hpp"
#include "experiments/runs/task.hpp"
#include "library/compile/simulator_build.hpp"
#include "library/compile/standard_headers.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

TEST(SimulatorBuild, TheShortCutsChangeNothingThatIsLoaded) {
  const ScratchFolder folder;
  const std::filesystem::path header = precompiled_standard_headers(true);
  ASSERT_TRUE(std::filesystem::exists(header.string() + ".gch"));
  Simulation simulation = test::simulation_of(
      "symmetry", resource("workloads/user/examples/airports.cpp"), "sequential", 1, {});
  const std::filesystem::path quick = simulator_executable(simulation);
  simulation.observation.profile_file = folder / "profile";
  const std::filesystem::path in_full = simulator_executable(simulation);
  EXPECT_LT(file_size(quick), file_size(in_full));
  EXPECT_EQ(runs::guest_digest(quick), runs::guest_digest(in_full));
}

}  // namespace
}  // namespace oldiron
