#include <elf.h>

#include <cstring>
#include <random>

#include "platforms/os/executable.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::Guest;
using testing::AllOf;
using testing::HasSubstr;

// The source begins on line 1, with the usual headers already included.
Record ending_of(const std::string& source, Guest::Options options = {},
                 const char* name = "bad.c") {
  test::Words flags{"-w"};
  for (const char* header :
       {"assert.h", "pthread.h", "stdlib.h", "string.h", "sys/mman.h", "parallel/microtask.h"}) {
    flags.insert(flags.end(), {"-include", header});
  }
  options.max_seconds = std::min(options.max_seconds, 20.0);
  return Guest(name, source, flags).run(options).record;
}

TEST(Faults, ACrashNamesProcessorFunctionAndLine) {
  const Record record = ending_of(R"(int* volatile nowhere;
    void work(void) {
      if (m_get_myid() == 2)
        *nowhere = 1;
    }
    int main(void) { m_set_procs(4); m_fork(work); })",
                                  {.procs = 4});
  EXPECT_EQ(record.diagnosis,
            "processor 2: write to unmapped address 0x0 (a null pointer) in work at bad.c:4");
  EXPECT_EQ(record.exit_status, fault_status);
}

TEST(Faults, ACrashInALibraryNamesTheCaller) {
  EXPECT_THAT(
      ending_of("char* volatile text = (char*)8;\nint main(void) { return strlen(text) + 1; }")
          .diagnosis,
      AllOf(HasSubstr("strlen"), HasSubstr("called from main at bad.c:2")));
}

TEST(Faults, AnInlinedFunctionIsNamed) {
  EXPECT_THAT(ending_of("volatile int zero;\nstatic int share(int n) { return n / zero; }\nint "
                        "main(int n) { return share(n); }")
                  .diagnosis,
              AllOf(HasSubstr("divi"), HasSubstr("in share at bad.c:2")));
}

TEST(Faults, EachKindHasItsCause) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"int main(void) { __asm__(\"ud2\"); }", "illegal instruction (ud2)"},
      {"int main(void) { __asm__(\"hlt\"); }", "illegal instruction (hlt)"},
      {"int main(void) { __asm__(\"pxor %xmm0, %xmm0\"); }", "illegal instruction (pxor"},
      {"void (*volatile f)(void); int main(void) { f(); return 1; }",
       "jump to unmapped address 0x0"},
      {"int main(void) { *(volatile char*)main = 0; }", "write to read-only address"},
      {"int main(int n) { assert(n == 9); }", "aborted"},
      {"int main(int n) { volatile char pad[99]; pad[n] = main(n); return pad[1]; }",
       "stack overflow"},
      {"int main(void) { for (void* volatile p;;) memset(p = malloc(9999), 1, 9999); }",
       "out of memory (memory.size is 12MiB)"},
      {"int main(void) { volatile char* p = mmap(0, 9, 3, 0x22, -1, 0); *p = 1; munmap(p, 9); "
       "return *p; }",
       "read of unmapped"},
  };
  for (const auto& [source, cause] : cases) {
    EXPECT_THAT(ending_of(source, {.settings = {"memory.size=12MiB"}}).diagnosis,
                AllOf(HasSubstr("processor 0: "), HasSubstr(cause), HasSubstr("main at bad.c:1")));
  }
}

TEST(Faults, AnUncaughtExceptionNamesItsThrower) {
  EXPECT_THAT(ending_of("#include <vector>\nint main() { return std::vector<int>(1).at(5); }", {},
                        "bad.cpp")
                  .diagnosis,
              AllOf(HasSubstr("aborted"), HasSubstr("main at bad.cpp:2")));
}

TEST(Deadlock, BlockedThreadsAreListed) {
  const Record record = ending_of(R"(pthread_mutex_t held = PTHREAD_MUTEX_INITIALIZER;
    void* child(void* unused) { pthread_mutex_lock(&held); return unused; }
    int main(void) { pthread_t thread; pthread_mutex_lock(&held); pthread_create(&thread, 0, child, 0);
      pthread_join(thread, 0); })",
                                  {.procs = 2});
  EXPECT_THAT(record.diagnosis,
              AllOf(HasSubstr("deadlock: processor 0 waits"), HasSubstr("main at bad.c:4"),
                    HasSubstr("processor 1 waits"), HasSubstr("child at bad.c:2")));
}

TEST(Deadlock, SpinningThreadsAreListed) {
  const Record record = ending_of(R"(void work(void) {
      m_lock();
      __asm__("");
    }
    int main(void) { m_set_procs(3); m_fork(work); })",
                                  {.procs = 3});
  EXPECT_THAT(record.diagnosis, AllOf(HasSubstr("deadlock: "), HasSubstr("processors 1, 2 spin"),
                                      HasSubstr("work at bad.c:2")));
}

TEST(Deadlock, ALongWaitForABusyThreadIsNone) {
  const Record record = ending_of(R"(#include <oldiron.h>
    void work(void) { for (volatile int i = 0; i < 300 && m_get_myid() == 1; ++i) oldiron_spin(160000); m_sync(); }
    int main(void) { m_set_procs(3); return m_fork(work); })",
                                  {.procs = 3});
  EXPECT_TRUE(record.finished()) << record.diagnosis;
}

TEST(TimeLimit, StopsARunawayAndSaysWhereItIs) {
  for (const char* loop :
       {"for (;;) {}", "for (volatile int i = 0;; ++i) {}", "for (;;) sleep(1000);"}) {
    const Record record =
        ending_of(std::string("int main(void) { ") + loop + " }", {.max_seconds = 1.5});
    EXPECT_EQ(record.exit_status, max_time_status);
    EXPECT_EQ(record.seconds, 1.5);
    EXPECT_THAT(record.diagnosis,
                AllOf(HasSubstr("time limit of 1.5s"), HasSubstr("main at bad.c:1")));
  }
}

TEST(Faults, RandomCodeNeverHarmsTheEmulator) {
  const Guest guest("noise.c", R"(#include <stdlib.h>
    #include <sys/mman.h>
    int main(int n, char** a) {
      unsigned char* code = mmap(0, 4096, 7, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      srand(atoi(a[1]));
      for (int i = 0; i < 4096; ++i) code[i] = rand();
      __asm__ volatile("mov %0, %%ebx; mov %0, %%esi; mov %0, %%edi; call *%0" : : "a"(code));
    })");
  for (int seed = 0; seed < 60; ++seed) {
    EXPECT_THAT(guest.run({.arguments = {std::to_string(seed)}, .max_seconds = 0.2}).record.ending,
                testing::AnyOf("fault", "max-time", "exit"));
  }
}

class BrokenExecutable : public testing::Test {
 protected:
  std::string refusal_of(const std::string& bytes) const {
    write_file(guest_.folder() / "broken", bytes);
    return test::error_of([&] { const os::Executable program(guest_.folder() / "broken"); });
  }

  const Guest guest_{"fine.c", "int main(void) { return 0; }"};
  const std::string image_ = read_bytes(guest_.executable());
};

TEST_F(BrokenExecutable, IsRefusedWithItsCause) {
  EXPECT_THAT(refusal_of(""), HasSubstr("neither an ELF executable"));
  EXPECT_THAT(refusal_of(read_bytes(OLDIRON_COMMAND)), HasSubstr("64-bit"));
  for (const std::size_t length : {20, 60, 5000}) {
    EXPECT_THAT(refusal_of(image_.substr(0, length)), HasSubstr("truncated"));
  }
  std::string no_entry = image_;
  no_entry[offsetof(Elf32_Ehdr, e_entry) + 3] = 0x70;
  EXPECT_THAT(refusal_of(no_entry), HasSubstr("entry point"));
}

TEST_F(BrokenExecutable, RandomDamageToItsHeadersIsRefusedOrRuns) {
  std::mt19937 random(3);
  int refused = 0;
  for (int round = 0; round < 150; ++round) {
    std::string damaged = image_;
    for (int i = 0; i < 3; ++i) damaged[random() % 340] = static_cast<char>(random());
    write_file(guest_.executable(), damaged);
    refused += test::error_of([&] { guest_.run({.max_seconds = 0.05}); }) == "no error" ? 0 : 1;
  }
  EXPECT_GT(refused, 20);
  EXPECT_LT(refused, 150);
}

}  // namespace
}  // namespace oldiron
