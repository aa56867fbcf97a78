// What a user at a terminal sees of a long run.

#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <sys/wait.h>

#include <csignal>

#include "base/descriptor.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

// Runs the command on a terminal, presses Ctrl-C once it shows its progress, and returns all that
// it has shown.
std::string interrupted(const test::Words& arguments, const std::filesystem::path& folder) {
  int terminal = 0;
  const pid_t process = ::forkpty(&terminal, nullptr, nullptr, nullptr);
  if (process == 0) {
    std::vector<const char*> words{OLDIRON_COMMAND};
    for (const std::string& word : arguments) words.push_back(word.c_str());
    words.push_back(nullptr);
    std::filesystem::current_path(folder);
    ::_exit(::execv(words[0], const_cast<char**>(words.data())));
  }
  const Descriptor screen(terminal);
  std::string shown;
  while (shown.find("Ctrl-C stops") == std::string::npos && screen.read_some(shown) > 0) {
  }
  EXPECT_TRUE(screen.write_all("\x03"));
  while (screen.read_some(shown) > 0) {
  }
  int status = 0;
  ::waitpid(process, &status, 0);
  EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT) << shown;
  return shown;
}

TEST(Terminal, ALongRunShowsItsProgressAndCtrlCSaysWhereEachProcessorWas) {
  const ScratchFolder folder;
  write_file(folder / "endless.c", R"(#include <parallel/microtask.h>
    volatile unsigned turns, go;
    __attribute__((noipa)) void count(void) { for (;;) ++turns; }
    __attribute__((noipa)) void await(void) { while (!go) {} }
    void work(void) { m_get_myid() == 0 ? count() : await(); }
    int main(void) { m_set_procs(3); m_fork(work); })");
  const std::string shown = interrupted({"run", "endless.c", "--procs", "3"}, folder.path());
  EXPECT_THAT(shown, ContainsRegex("[0-9.]+ s emulated after [0-9]+ s"));
  EXPECT_THAT(shown, ContainsRegex("endless.c was interrupted at .*processor 0 runs in count"));
  EXPECT_THAT(shown, HasSubstr("processors 1, 2 run in await"));
}

TEST(Terminal, CtrlCReachesTheNodesOfASimulation) {
  const std::string shown =
      interrupted({"simulate", "phold", "--engine", "time-warp", "--machine", "delta", "--procs",
                   "4", "--jobs", "2", "--set", "phold.stop=100000000"},
                  ".");
  EXPECT_THAT(shown, ContainsRegex("time-warp was interrupted at [^\n]*nodes? 0"));
}

}  // namespace
}  // namespace oldiron
