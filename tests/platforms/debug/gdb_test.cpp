// The real gdb, against the real command, on the loopback address.

#include <arpa/inet.h>
#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <cstdio>
#include <random>

#include "base/descriptor.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::Words;
using testing::ContainsRegex;
using testing::HasSubstr;

constexpr const char* threads_source = R"(#include <pthread.h>
volatile int turns[4];
pthread_barrier_t start;
void visit(int who) {
  turns[who] += 1;
  turns[who] += 2;
}
void* work(void* who) {
  pthread_barrier_wait(&start);
  for (int turn = 0; turn < 25; ++turn)
    visit((int)who);
  return 0;
}
int main(void) {
  pthread_t threads[4];
  pthread_barrier_init(&start, 0, 4);
  for (int who = 1; who < 4; ++who) pthread_create(&threads[who], 0, work, (void*)who);
  work(0);
  for (int who = 1; who < 4; ++who) pthread_join(threads[who], 0);
  return 7;
})";

constexpr const char* plain_source = R"(// Exits with 4.
volatile int status = 1, hold = 0, *volatile pointer = &status;
__attribute__((noipa)) int twice(int value) { return 2 * value; }
int main(void) {
  while (hold == 1) {}
  hold = 2;
  *pointer += 1;
  return twice(status);
})";

std::size_t count(const std::string& text, const std::string& part) {
  std::size_t found = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; ++at) ++found;
  return found;
}

class Gdb : public testing::Test {
 protected:
  Gdb() { write_file(folder_ / "plain.c", plain_source); }
  ~Gdb() override { finish(); }

  void compile(const std::string& source, const std::string& machine) {
    write_file(folder_ / "guest.c", source);
    const CommandResult built = test::command(
        {"cc", "--machine", machine, "-O0", "guest.c", "-o", "guest"}, folder_.path());
    ASSERT_EQ(built.status, 0) << built.output;
  }

  FILE* launch(const std::string& arguments) const {
    const std::string line = fmt::format("cd '{}' && timeout 60 '{}' run --quiet {} 2>&1",
                                         folder_.path().string(), OLDIRON_COMMAND, arguments);
    return ::popen(line.c_str(), "r");
  }

  void start(const std::string& arguments) {
    run_ = launch(arguments + " --gdb 0 --json observed.json");
    ASSERT_EQ(std::fscanf(run_, "Waiting for gdb on 127.0.0.1:%hu", &port_), 1);
  }

  // The status of oldiron, whose output is dropped.
  int finish() {
    if (run_ == nullptr) return -1;
    while (std::fgetc(run_) != EOF) {
    }
    const int status = ::pclose(std::exchange(run_, nullptr));
    return WEXITSTATUS(status);
  }

  // gdb is not told of the executable: it has to ask.
  std::string debug(const std::string& arguments, const std::string& script) {
    start(arguments);
    write_file(folder_ / "script", fmt::format("target remote 127.0.0.1:{}\n{}\n", port_, script));
    return run_command({"timeout", "60", "gdb", "-nx", "-batch", "-iex",
                        "set debuginfod enabled off", "-x", "script"},
                       Output::capture, folder_.path())
        .output;
  }

  void expect_record_of_plain_run(const std::string& arguments) {
    const int status = finish();
    run_ = launch(arguments + " --json plain.json");
    EXPECT_EQ(finish(), status);
    const auto record = [&](const char* file) {
      Record read = record_from_json(read_text(folder_ / file));
      read.host_seconds = 0;
      return to_json(read);
    };
    EXPECT_TRUE(record("observed.json") == record("plain.json"));
  }

  ScratchFolder folder_;
  FILE* run_ = nullptr;
  std::uint16_t port_ = 0;
};

TEST_F(Gdb, WorksTogetherWithAProfileATraceAndAView) {
  compile(threads_source, "symmetry");
  const std::string options =
      "guest --procs 4 --callgrind calls.out --record-references references.txt --trace trace.vcd "
      "--view view.html";
  const std::string said = debug(options, "break visit\ncontinue\nstepi\ndelete\ncontinue");
  EXPECT_THAT(said, HasSubstr("Breakpoint 1, visit"));
  EXPECT_EQ(finish(), 7);
  const auto outputs = [&] {
    std::vector<std::string> texts;
    for (const char* file : {"calls.out", "references.txt", "trace.vcd", "view.html"}) {
      texts.push_back(read_text(folder_ / file));
      std::filesystem::remove(folder_ / file);
    }
    return texts;
  };
  const std::vector<std::string> under_gdb = outputs();
  EXPECT_THAT(under_gdb[0], HasSubstr("visit"));
  run_ = launch(options);
  finish();
  EXPECT_TRUE(under_gdb == outputs());
}

TEST_F(Gdb, ThreadsMissNoBreakpointAndKeepTheirTiming) {
  for (const std::string options :
       {"--procs 4", "--procs 4 --set quantum=0", "--procs 2", "--procs 4 --machine butterfly"}) {
    SCOPED_TRACE(options);
    compile(threads_source, options.ends_with("butterfly") ? "butterfly" : "symmetry");
    const std::string said = debug("guest " + options, R"(
        break visit
        continue
        info threads
        backtrace
        next
        stepi
        ignore 1 1000
        continue
        info breakpoints)");
    EXPECT_THAT(said, ContainsRegex("Thread 2 \"(processor|node) 1\""));
    EXPECT_THAT(said, ContainsRegex("#1 .* in work .*guest.c:11"));
    EXPECT_THAT(said, ContainsRegex("guest.c:5\n\tbreakpoint already hit 100 times"));
    EXPECT_THAT(said, HasSubstr("exited with code 07"));
    expect_record_of_plain_run("guest " + options);
  }
}

TEST_F(Gdb, NextStaysWithItsThreadWhileOthersPassTheSamePlaces) {
  compile(threads_source, "symmetry");
  const std::string said = debug("guest --procs 4", R"(
      tbreak 11 if who == 2
      continue
      break visit if who == 9
      set $round = 0
      while $round++ < 5
        step
        next
        printf "at %d of %d\n", turns[who] % 3, who
        next
        next
        next
      end
      detach)");
  EXPECT_EQ(count(said, "at 1 of 2\n"), 5) << said;
  expect_record_of_plain_run("guest --procs 4");
}

TEST_F(Gdb, EachNodeHasItsOwnMemory) {
  compile(R"(#include <nx.h>
      int mine;
      void met(void) {}
      int main(void) { mine = 10 + mynode(); gsync(); met(); return 0; })",
          "delta");
  const std::string said = debug("guest --machine delta --procs 4", R"(
      break met
      continue
      thread apply all -ascending -q printf "%d ", mine
      info threads
      ignore 1 10
      continue
      info breakpoints)");
  EXPECT_THAT(said, HasSubstr("10 11 12 13 "));
  EXPECT_THAT(said, HasSubstr("Thread 4 \"node 3\""));
  EXPECT_THAT(said, HasSubstr("already hit 4 times"));
  expect_record_of_plain_run("guest --machine delta --procs 4");
}

TEST_F(Gdb, WritesVariablesAndRegistersAndCallsFunctions) {
  const std::string said = debug("plain.c --machine cm2 --procs 4096", R"(
      break main
      continue
      set var status = 20
      print twice(50)
      break twice
      continue
      finish
      set $eax += 1
      continue)");
  EXPECT_THAT(said, HasSubstr("$1 = 100"));
  EXPECT_THAT(said, HasSubstr("twice (value=21)"));
  EXPECT_EQ(finish(), 43) << said;
}

TEST_F(Gdb, FaultStopsWhereItHappened) {
  const std::string said =
      debug("plain.c", "break main\ncontinue\nset var pointer = 0\ncontinue\nbacktrace\ncontinue");
  EXPECT_THAT(said, HasSubstr("a null pointer"));
  EXPECT_THAT(said, ContainsRegex("#0 .*main .*plain.c:7"));
  EXPECT_THAT(said, HasSubstr("terminated with signal SIGSEGV"));
  EXPECT_EQ(finish(), fault_status);
}

TEST_F(Gdb, TimeLimitStopsForInspection) {
  const std::string said = debug("plain.c --max-time 100ms",
                                 "break main\ncontinue\nset var hold = 1\ndelete\ncontinue\nbt");
  EXPECT_THAT(said, ContainsRegex("SIGXCPU.*#0 .*main .*plain.c:5"));
  EXPECT_EQ(finish(), max_time_status);
}

TEST_F(Gdb, ControlCInterruptsAndKillEndsTheRun) {
  write_file(folder_ / "busy.c", "volatile unsigned turns;\nint main(void) { for (;;) ++turns; }");
  const std::string said = debug("busy.c", R"(
      tbreak main
      continue
      shell (sleep 1; kill -INT $PPID) &
      continue
      kill)");
  EXPECT_THAT(said, ContainsRegex("SIGINT.*main .*busy.c:2"));
  EXPECT_EQ(finish(), fault_status);
  EXPECT_THAT(read_text(folder_ / "observed.json"), HasSubstr("killed by gdb"));
}

TEST_F(Gdb, BusyPortAndMalformedPacketsDoNoHarm) {
  start("plain.c");
  const auto refusal = [&](const std::string& port) {
    const CommandResult result = test::command({"run", "plain.c", "--gdb", port}, folder_.path());
    EXPECT_EQ(result.status, 2);
    return result.output;
  };
  EXPECT_THAT(refusal(std::to_string(port_)), HasSubstr("Address already in use"));
  EXPECT_THAT(refusal("65536"), HasSubstr("--gdb needs a port"));

  const Descriptor client(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in address{AF_INET, htons(port_), {htonl(INADDR_LOOPBACK)}};
  ASSERT_EQ(::connect(client.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address),
            0);
  const Words heads{
      "m", "M", "p", "P", "G", "Hg", "T", "Z0,", "z", "vCont;x", "qXfer:threads:read:"};
  const Words pieces{"", ",", ":", "=", ";", "-1", "ffffffff", "123456789", "zz", "}", "$", "#"};
  std::mt19937 random(1);
  std::string noise = "$" + std::string(100000, 'x') + "$g#00-\3";
  for (int packets = 0; packets < 1000; ++packets) {
    std::string packet = heads[random() % heads.size()];
    while (random() % 4 != 0) packet += pieces[random() % pieces.size()];
    std::uint8_t sum = 0;
    for (const char byte : packet) sum += static_cast<std::uint8_t>(byte);
    noise += fmt::format("${}#{:02x}", packet, sum);
  }
  ASSERT_TRUE(client.write_all(noise + "$qC#b4"));
  ::shutdown(client.number(), SHUT_WR);
  std::string replies;
  client.read_to_end(replies);
  EXPECT_THAT(replies, testing::EndsWith("+$QC1#c5"));
  expect_record_of_plain_run("plain.c");
}

}  // namespace
}  // namespace oldiron
