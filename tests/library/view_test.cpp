#include "library/observe/view.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "base/text.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using observing::Recording;
using test::Words;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

// What a script may do, as a reader of the page would.
constexpr const char* reader = R"(
const said = [];
const say = (text) => said.push(text);
const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const read = (selector) => say(all(selector).map((node) => node.textContent).join('|'));
const type = (...keys) => keys.forEach((key) => dispatchEvent(new KeyboardEvent('keydown', {key})));
// Of a time line: across its time, and down its height, each from 0 to 1.
const colour = (selector, across, down) => {
  const canvas = one(selector);
  say(canvas.getContext('2d').getImageData(gutter + across * (canvas.width - gutter),
      down * canvas.height, 1, 1).data.slice(0, 3).join());
};
)";

class View : public testing::Test {
 protected:
  // Opens the page in Chromium, runs the script there, and returns what that said.
  Words browse(const std::string& page, const std::string& script,
               const std::string& fragment = "") const {
    write_file(folder_ / "page.html",
               fmt::format("<!doctype html><meta charset=utf-8><script>const errors = [];"
                           "onerror = (error) => errors.push(error);</script>{}"
                           "<script>{{ {} try {{ {} }} catch (error) {{ errors.push(error); }}"
                           "document.documentElement.textContent = "
                           "['', ...errors, ...said, ''].join('\\x1f'); }}</script>",
                           page, reader, script));
    Words words{"chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1200,900",
                "--dump-dom",
                "--user-data-dir=" + (folder_ / "profile").string(),
                "file://" + (folder_ / "page.html").string() + fragment};
    if (::geteuid() == 0) words.emplace_back("--no-sandbox");
    const std::string output = run_command(words, Output::capture).output;
    const Words parts = split(output, '\x1f');
    return parts.size() < 2 ? Words{output} : Words(parts.begin() + 1, parts.end() - 1);
  }

  std::string page_of(Words arguments) const {
    arguments.insert(arguments.end(), {"--view", "view.html", "--json", "record.json", "--quiet"});
    const CommandResult result = test::command(arguments, folder_.path());
    EXPECT_EQ(result.status, 0) << result.output;
    return read_bytes(folder_ / "view.html");
  }

  static std::string page_of(const Recording& recording, const std::string& machine, unsigned procs,
                             std::uint64_t most_bytes = 1U << 20U) {
    return observing::view_page(recording, {.machine = load_machine(machine), .procs = procs},
                                {.ending = "exit"}, most_bytes);
  }

  ScratchFolder folder_;
};

constexpr Picoseconds us = microsecond;

// The two processors take turns at one line, far apart in time. One symbol is markup, and
// is an operator's so that it is not shortened.
constexpr const char* turns_source = R"(
#include <oldiron.h>
#include <parallel/microtask.h>
__asm__(".data; .balign 64; .type \"operator</script><img src=x onerror=errors.push(1)>\", @object\n"
        "\"operator</script><img src=x onerror=errors.push(1)>\": .Lword: .zero 64\n"
        ".size \"operator</script><img src=x onerror=errors.push(1)>\", 64; .text");
shared volatile struct { int first, second; } pair __attribute__((aligned(64)));
void take_turns(void) {
  if (m_get_myid() == 0) {
    pair.first = 1;
    __asm__ volatile("incl .Lword");
    oldiron_spin(200000);
  } else {
    oldiron_spin(100000);
    pair.second = pair.second + 1;
  }
}
void rest(void) {}
int main(void) {
  m_set_procs(2);
  m_fork(rest);
  oldiron_begin_timing();
  m_fork(take_turns);
  oldiron_end_timing();
  return 0;
})";

TEST_F(View, StepsThroughALinesStatesAndKeepsNamesAsText) {
  const std::string file = "<img src=x onerror=errors.push(2)><!--'.c";
  write_file(folder_ / file, turns_source);
  const std::string page = page_of({"run", file, "--procs", "2", "--set", "cache.protocol=mesi"});
  const Words said = browse(page, R"(
    const stepTo = (name) => {
      type('Home');
      for (let n = 0; n < 999 && !one('#bus .reading').textContent.includes(name); ++n) type('ArrowRight');
    };
    read('h1');
    stepTo('onerror');
    read('#bus .reading code');
    say(all('img').length);
    stepTo('pair.first');
    one('#bus .reading button').click();
    for (const key of ['ArrowRight', 'ArrowRight', 'ArrowLeft', 'ArrowLeft']) {
      read('#bus .reading');
      read('.states .state');
      type(key);
    })");
  EXPECT_THAT(
      said,
      ElementsAre(
          StartsWith("&lt;img src=x onerror=errors.push(2)&gt;&lt;!--'"),
          StartsWith("operator&lt;/script&gt;&lt;img src=x onerror=errors.push(1)&gt;"), "0",
          AllOf(HasSubstr("1 of 3: cache 0 reads, in order to write,"),
                HasSubstr("holds pair.first, pair.second"), HasSubstr("Memory supplies")),
          "I|I|M|I", HasSubstr("2 of 3: cache 1 reads the line"), "M|I|S|S",
          HasSubstr("3 of 3: cache 1 invalidates"), "S|S|I|M", HasSubstr("2 of 3"), "M|I|S|S"));
}

TEST_F(View, ShowsEveryRollbackThatTimeWarpCounts) {
  const std::string page = page_of({"simulate", "phold", "--engine", "time-warp", "--procs", "4",
                                    "--set", "phold.lps=8", "--set", "phold.population=2"});
  const Record record = record_from_json(read_text(folder_ / "record.json"));
  const auto rollbacks =
      test::count_of(record, "primary_rollbacks") + test::count_of(record, "secondary_rollbacks");
  ASSERT_GT(rollbacks, 1);
  const Words said = browse(page, R"(
    say(one('#progress .legend').textContent.replaceAll(/(\d),(\d)/g, '$1$2'));
    const {table} = panels[1];
    say(rowsOf(table).filter((row) => table.kind[row] != Mark.gvt && table.virtual[row] < table.gvt[row]).length);
    one('#progress [type=checkbox]').click();
    Object.assign(one('#progress [type=number]'), {value: 3}).oninput();
    type('Home', 'ArrowRight', 'ArrowRight', '+');
    read('#progress .reading');)");
  EXPECT_THAT(said, ElementsAre(fmt::format("{} events, coloured by LP{} rollbacksGVT",
                                            test::count_of(record, "executions"), rollbacks),
                                "0", HasSubstr("LP 3, on processor")));
}

TEST_F(View, HeatAndLanesAreWhereTheRecordingHasThem) {
  using timeline::Activity;
  Recording recording{.from = 1000 * us, .until = 1100 * us};
  for (unsigned node = 0; node < 4; ++node) {
    recording.activities.push_back({1000 * us, node, Activity::work});
  }
  recording.activities.push_back({1050 * us, 3, Activity::idle});
  recording.pauses = {{1040 * us, 1060 * us, 3, timeline::Pause::kernel}};
  recording.link_uses = {{1000 * us, 1025 * us, 0, 1}, {1050 * us, 1100 * us, 3, 1}};
  const Words said = browse(page_of(recording, "ipsc860", 4), R"(
    read('#processors .swatch');
    for (const across of [0.2, 0.55, 0.8]) colour('#processors canvas', across, 0.85);
    colour('#links canvas', 0.1, 1 / 16);
    colour('#links canvas', 0.4, 1 / 16);
    colour('#links canvas', 0.9, 15 / 16);
    read('#links .reading');
    type('ArrowRight', '+');
    read('#now, #span');
    type('0');
    one('#links [type=checkbox]').click();
    read('#links .reading');)",
                            "#at=1.025ms");
  EXPECT_THAT(
      said, ElementsAre("work 85%|idle 10%|kernel 5.0%", "0,158,115", "130,100,180", "226,229,232",
                        "103,0,31", "240,242,244", "103,0,31",
                        "From 1.024 ms to 1.026 ms, the busiest links are 0 → 1 (50%).",
                        "1.027 ms|50 µs in view", HasSubstr("are 3 → 1 (50%), 0 → 1 (25%).")));
}

TEST_F(View, SaysThatItWasCutShortAndShowsTheArraysFirstSteps) {
  Recording recording{.until = 200'000 * us};
  for (Picoseconds time = 0; time < recording.until; time += 20 * us) {
    recording.array_steps.push_back({time, time + 5 * us, "add", 1024, 4096, 0, 0});
    recording.array_steps.push_back({time + 5 * us, time + 15 * us, "send", 4096, 4096, 4000, 7});
  }
  constexpr std::uint64_t most_bytes = 64 * 1024UL;
  const std::string page = page_of(recording, "cm2", 4096, most_bytes);
  EXPECT_THAT(page.size(), AllOf(testing::Le(most_bytes), testing::Gt(most_bytes * 0.9)));
  const Words said = browse(page, R"(
    read('#notice:not([hidden])');
    read('#array .legend .swatch');
    type('Home', 'ArrowRight');
    read('#array .reading');)",
                            "#to=100us");
  EXPECT_THAT(said, ElementsAre(HasSubstr("cut short at"),
                                "array busy 75% of the time|processors active 56%|router busy 50%",
                                HasSubstr("send, with 4,096 of 4,096 processors active, routes "
                                          "4,000 messages in 7 petit cycles.")));
  EXPECT_THAT(test::error_of([&] { page_of(recording, "cm2", 4096, 1000); }),
              HasSubstr("raise --max-size"));
}

}  // namespace
}  // namespace oldiron
