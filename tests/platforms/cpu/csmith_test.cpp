#include <cstdlib>

#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

// OLDIRON_CSMITH_PROGRAMS=200 makes this the full comparison.
TEST(Csmith, ProgramsPrintWhatTheyPrintUnderQemu) {
  const char* asked = std::getenv("OLDIRON_CSMITH_PROGRAMS");
  const int wanted = asked == nullptr ? 6 : std::stoi(asked);
  const ScratchFolder folder;
  int compared = 0;
  for (int seed = 1; compared < wanted && seed <= 3 * wanted; ++seed) {
    const std::string source =
        run_command({"csmith", "--seed", std::to_string(seed)}, Output::capture, folder.path())
            .output;
    const std::array levels{"-O0", "-O2", "-Os", "-O3"};
    const test::Guest guest("random.c", source,
                            {"-w", "-I/usr/include/csmith", levels[seed % levels.size()]});
    // Some of Csmith's programs never end.
    const CommandResult expected =
        run_command({"timeout", "1", "qemu-i386", "-cpu", "pentium2", guest.executable(), "1"},
                    Output::capture);
    if (expected.status != 0) continue;
    EXPECT_EQ(guest.run({.arguments = {"1"}, .max_seconds = 1e4}).console_output, expected.output)
        << "seed " << seed;
    ++compared;
  }
  EXPECT_EQ(compared, wanted);
}

}  // namespace
}  // namespace oldiron
