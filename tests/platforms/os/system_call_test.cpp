#include <sys/stat.h>

#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;
using test::Guest;

TEST(SystemCalls, TheLibrariesBehaveAsUnderQemu) {
  const Guest guest = Guest::from_file("library_tour.cpp");
  const CommandResult expected = guest.run_under_qemu();
  ASSERT_EQ(expected.status, 7);
  for (const unsigned procs : {1U, 3U, 8U}) {
    const RunResult result = guest.run({.procs = procs});
    EXPECT_EQ(result.console_output, expected.output);
    EXPECT_EQ(result.record.exit_status, 7) << result.record.diagnosis;
  }
}

TEST(SystemCalls, ArgumentsAndInputReachTheGuest) {
  const Guest guest("echo.c", R"(#include <stdio.h>
    int main(int n, char** a) { int x, y; scanf("%d %d", &x, &y); printf("%d %s|%s %d", n, a[1], a[2], x + y); })");
  EXPECT_EQ(guest.run({.arguments = {"a b", ""}, .input = "3\n4"}).console_output, "3 a b| 7");
}

TEST(SystemCalls, FailedTransfersLeaveOffsetsAndMemoryAlone) {
  const Guest guest("failed.c", R"(#include <fcntl.h>
    #include <stdio.h>
    #include <sys/mman.h>
    #include <unistd.h>
    int main(void) {
      char byte;
      int file = open("new", O_WRONLY | O_CREAT, 0666);
      char* before = mmap(0, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      int refused = pread(file, &byte, 1, 5) < 0 && mmap(0, 4096, PROT_READ, MAP_PRIVATE, file, 4096) == MAP_FAILED;
      char* after = mmap(0, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      printf("%d %ld %d", refused, lseek(file, 0, SEEK_CUR), before - after);
    })");
  EXPECT_EQ(guest.run().console_output, "1 0 4096");
}

TEST(SystemCalls, ClocksShowEmulatedTime) {
  const Guest guest("clocks.c", R"(#include <oldiron.h>
    #include <stdio.h>
    #include <time.h>
    #include <unistd.h>
    int main(void) {
      struct timespec now;
      time_t start = time(0);
      sleep(3600);
      oldiron_spin(32000000);
      clock_gettime(CLOCK_MONOTONIC, &now);
      printf("%d %ld %ld %ld", gmtime(&start)->tm_year, time(0) - start, now.tv_sec, clock() / CLOCKS_PER_SEC);
    })");
  EXPECT_EQ(guest.run({.max_seconds = 4000}).console_output, "93 3602 3602 2");
}

TEST(SystemCalls, RandomBytesFollowTheSeed) {
  const Guest guest("random.c", R"(#include <stdio.h>
    #include <sys/random.h>
    int main(void) { unsigned a; getrandom(&a, 4, 0); printf("%u %d", a, getc(fopen("/dev/urandom", "r"))); })");
  RunRequest other = guest.request({});
  other.seed = 2;
  EXPECT_EQ(guest.run().console_output, guest.run().console_output);
  EXPECT_NE(guest.run().console_output, run(other).console_output);
}

const char* const busy_threads = R"(#include <oldiron.h>
  #include <pthread.h>
  #include <stdlib.h>
  static void* work(void* unused) { for (int i = 0; i < 1000; ++i) oldiron_spin(16000); return unused; }
  int main(int n, char** a) {
    pthread_t threads[8];
    for (int i = 0; i < atoi(a[1]); ++i) pthread_create(&threads[i], 0, work, 0);
    for (int i = 0; i < atoi(a[1]); ++i) pthread_join(threads[i], 0);
  })";

TEST(Threads, EachGetsAProcessorAndTheyShareWhenThereAreMore) {
  const Guest guest("busy.c", busy_threads);
  EXPECT_NEAR(guest.run({.procs = 4, .arguments = {"4"}}).record.seconds, 1, 0.02);
  EXPECT_NEAR(guest.run({.procs = 4, .arguments = {"6"}}).record.seconds, 1.5, 0.11);
  EXPECT_NEAR(guest.run({.procs = 1, .arguments = {"3"}}).record.seconds, 3, 0.02);
}

TEST(Threads, ASpinnerLosesItsProcessorAtTheEndOfItsSlice) {
  const Guest guest("slice.c", R"(#include <pthread.h>
    static volatile int done;
    static void* work(void* unused) { done = 1; return unused; }
    int main(void) { pthread_t thread; pthread_create(&thread, 0, work, 0); while (!done) {} })");
  EXPECT_NEAR(guest.run().record.seconds, 0.1, 0.01);
  EXPECT_NEAR(guest.run({.settings = {"os.time_slice=2s"}}).record.seconds, 2, 0.01);
}

// The guest's folder is "inside", and all that it must not reach lies beside it.
class Sandbox : public testing::Test {
 protected:
  Sandbox() {
    fs::create_directories(inside_ / "below");
    write_file(guest_.folder() / "secret", "s");
    write_file(inside_ / "open", "o");
    fs::create_symlink("../secret", inside_ / "relative");
    fs::create_symlink(guest_.folder() / "secret", inside_ / "absolute");
    fs::create_symlink("..", inside_ / "up");
    fs::create_symlink("../new", inside_ / "dangling");
    fs::create_symlink("loop", inside_ / "loop");
    fs::create_symlink("../open", inside_ / "below/inner");
    fs::create_symlink(fs::canonical(inside_) / "open", inside_ / "below/inner_absolute");
    ::mkfifo((inside_ / "pipe").c_str(), 0600);
  }

  std::string attempt(const test::Words& arguments) const {
    RunRequest request = guest_.request({.arguments = arguments});
    request.directory = inside_;
    return run(request).console_output;
  }

  const Guest guest_{"try.c", R"(#include <errno.h>
    #include <fcntl.h>
    #include <signal.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    #include <sys/socket.h>
    #include <sys/stat.h>
    #include <unistd.h>
    #define TRY(name, call) if (strcmp(a[1], name) == 0) printf("%s", (call) < 0 ? strerror(errno) : "done")
    int main(int n, char** a) {
      struct stat status;
      TRY("read", open(a[2], O_RDONLY)); TRY("write", creat(a[2], 0644)); TRY("stat", stat(a[2], &status));
      TRY("remove", unlink(a[2])); TRY("rename", rename(a[2], a[3])); TRY("mkdir", mkdir(a[2], 0755));
      TRY("chdir", chdir(a[2])); TRY("at", openat(open(a[2], O_RDONLY), a[3], O_RDONLY));
      TRY("symlink", symlink(a[2], a[3])); TRY("link", link(a[2], a[3]));
      TRY("socket", socket(AF_UNIX, SOCK_STREAM, 0)); TRY("fork", fork()); TRY("exec", execl("open", "", NULL));
      TRY("signal", kill(getppid(), 0));
    })"};
  const fs::path inside_ = guest_.folder() / "inside";
};

TEST_F(Sandbox, FilesBelowTheFolderCanBeUsed) {
  for (const char* path :
       {"open", "below/../open", "below/inner", "below/inner_absolute", "/guest/open"}) {
    EXPECT_EQ(attempt({"read", path}), "done") << path;
  }
  EXPECT_EQ(attempt({"write", "below/made"}), "done");
  EXPECT_TRUE(fs::exists(inside_ / "below/made"));
}

TEST_F(Sandbox, NoPathLeadsOut) {
  const std::string secret = guest_.folder() / "secret";
  for (const std::string& path :
       test::Words{"../secret", secret, "relative", "absolute", "up/secret", "below/../../secret",
                   "/guest/../secret", "dangling"}) {
    for (const char* action : {"read", "write", "stat", "chdir"}) {
      EXPECT_EQ(attempt({action, path}), "Permission denied") << action << " " << path;
    }
  }
  for (const test::Words& words : {test::Words{"remove", "up/secret"},
                                   {"rename", "open", "../new"},
                                   {"rename", "up/secret", "mine"},
                                   {"mkdir", "up/new"},
                                   {"at", "below", "../../secret"},
                                   {"read", "pipe"}}) {
    EXPECT_EQ(attempt(words), "Permission denied") << words[0];
  }
  EXPECT_EQ(attempt({"read", "loop"}), "Too many levels of symbolic links");
  EXPECT_EQ(read_bytes(secret), "s");
  EXPECT_FALSE(fs::exists(guest_.folder() / "new"));
}

TEST_F(Sandbox, ThereAreNoSocketsLinksOrOtherProcesses) {
  for (const char* action : {"socket", "fork", "exec", "symlink", "link"}) {
    EXPECT_EQ(attempt({action, "open", "other"}), "Function not implemented") << action;
  }
  EXPECT_EQ(attempt({"signal"}), "No such process");
}

}  // namespace
}  // namespace oldiron
