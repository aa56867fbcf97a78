#include <fmt/format.h>

#include "platforms/kernel/instrument.hpp"
#include "platforms/kernel/probes.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

// Writes a line for each mark: its kind, LP and time.
class MarkLog final : public Instrument {
 public:
  explicit MarkLog(std::filesystem::path file) : file_(std::move(file)) {}

  void attach(const RunRequest& /*request*/) override {}
  void listen(Probes& probes) override {
    probes.timeline.listen(std::bind_front(&MarkLog::add, this));
  }
  void finish(const Record& /*record*/) override { write_file(file_, lines_); }

 private:
  void add(const timeline::Event& event) {
    if (const auto* mark = std::get_if<timeline::Progress>(&event)) {
      lines_ += fmt::format("{} {} {}\n", "ERG"[mark->kind], mark -> lp, mark -> virtual_time);
    }
  }

  std::filesystem::path file_;
  std::string lines_;
};

TEST(ProgressMark, ReadsEachTypeOfTimeWhereverTheCompilerKeepsIt) {
  const std::string source = R"(
    #include <oldiron.h>
    struct { short lp; long long wide; double real; float single; } held[2] = {{0}, {7, 5000000001, 2.5, 0.25f}};
    #define IN(r) { register long long t __asm__(r) = held[n].wide + n; \
                    __asm__("" : "+r"(t)); oldiron_mark_gvt(t); }
    int main(int n, char** arguments) {
      oldiron_mark_event(3, 40);
      oldiron_mark_event(held[n].lp, held[n].wide);
      oldiron_mark_rollback(n + 1, held[n].real);
      oldiron_mark_rollback(n, held[n].real * 3);
      oldiron_mark_gvt(held[n].single);
      oldiron_mark_gvt(held[n].lp);
      oldiron_mark_gvt(held[n].real / (n - 1));
      IN("eax") IN("edx") IN("ecx") IN("ebx") IN("esi")
      return 0;
    })";
  std::string expected = "E 3 40\nE 7 5000000001\nR 2 2.5\nR 1 7.5\nG 0 0.25\nG 0 7\n";
  for (int pair = 0; pair < 5; ++pair) expected += "G 0 5000000002\n";
  for (const char* level : {"-O0", "-O2"}) {
    const test::Guest guest("marks.c", source, {level});
    RunRequest request = guest.request({});
    request.instruments.push_back(std::make_shared<MarkLog>(guest.folder() / "log"));
    EXPECT_EQ(run(request).record.counters, guest.run().record.counters);
    EXPECT_EQ(read_text(guest.folder() / "log"), expected) << level;
    EXPECT_EQ(guest.run_under_qemu().status, 0);
  }
}

TEST(ProgressMark, TakesNoClocksAndIsNoInstruction) {
  const auto second_pass = [](const char* mark) {
    const test::Guest guest("loop.c", fmt::format(R"(
      #include <oldiron.h>
      volatile int rounds = 1000;
      __attribute__((noinline)) void loop(void) {{ for (int i = rounds; i > 0; --i) {{ __asm__("" : "+r"(i)); {}; }} }}
      int main(void) {{ loop(); oldiron_begin_timing(); loop(); oldiron_end_timing(); return 0; }})",
                                                  mark));
    return guest.run().record;
  };
  const Record plain = second_pass("");
  const Record marked = second_pass("oldiron_mark_event(i, i)");
  EXPECT_EQ(marked.instructions, plain.instructions);
  // Less than a clock in fifty marks, which leaves room for the fetch of main's last line.
  EXPECT_NEAR(marked.seconds, plain.seconds, 20 / 16e6);
}

}  // namespace
}  // namespace oldiron
