#include <fmt/format.h>

#include <map>
#include <sstream>

#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

using testing::HasSubstr;

Guest::Options on_cm2(unsigned procs, Words arguments = {}, Words settings = {}) {
  return {.procs = procs,
          .settings = std::move(settings),
          .arguments = std::move(arguments),
          .max_seconds = 1e4,
          .machine = "cm2"};
}

TEST(Paris, EveryOperationMatchesItsScalarReference) {
  const Guest tour = Guest::from_file("paris_tour.cpp", {"-I" + resource("tests/guests").string()});
  // A seed and a geometry, for VP ratios of 1, 1, 2 and 4.
  for (const Words& arguments : std::vector<Words>{
           {"1", "4096"}, {"2", "8", "32", "16"}, {"3", "128", "64"}, {"4", "2", "8192"}}) {
    const RunResult result = tour.run(on_cm2(4096, arguments));
    EXPECT_EQ(result.record.diagnosis, "");
    EXPECT_THAT(result.console_output, testing::MatchesRegex("[2-9][0-9][0-9] tried\n"));
  }
}

constexpr const char* stopwatch = R"c(
#include <cm/paris.h>
#include <stdio.h>
#include <stdlib.h>
#define TIME(name, call) CM_timer_clear(0); CM_timer_start(0); call; CM_timer_stop(0); \
  printf("%s %f\n", name, 1e6 * CM_timer_read_cm_busy(0))
static unsigned shuffled[1 << 18];
int main(int count, char** arguments) {
  unsigned size = atoi(arguments[1]), zero = 0;
  CM_init();
  CM_set_vp_set(CM_allocate_vp_set(CM_create_geometry(&size, 1)));
  CM_field_id_t a = CM_allocate_heap_field(32), b = CM_allocate_heap_field(32),
      to = CM_allocate_heap_field(32), array = CM_allocate_heap_field(64);
  for (unsigned i = 0; i < size; ++i) {
    unsigned j = rand() % (i + 1);
    shuffled[i] = shuffled[j];
    shuffled[j] = i;
  }
  CM_u_write_to_news_array_1L(shuffled, &zero, &zero, &size, &zero, to, 32, 1, &size, 4);
  TIME("add8", CM_s_add_3_1L(a, a, b, 8));
  TIME("add32", CM_s_add_3_1L(a, a, b, 32));
  TIME("move8", CM_u_move_1L(a, b, 8));
  TIME("move32", CM_u_move_1L(a, b, 32));
  TIME("send", CM_send_1L(a, to, b, 32, CM_no_field));
  TIME("get", CM_get_1L(a, to, b, 32));
  TIME("news", CM_get_from_news_1L(a, b, 0, CM_upward, 32));
  TIME("scan", CM_scan_with_u_add_1L(a, b, 0, 32, CM_upward, CM_inclusive, CM_none, CM_no_field));
  TIME("aref32", CM_aref32_2L(a, array, b, 32, 1, 2));
  CM_my_send_address(to);
  TIME("send_home", CM_send_1L(a, to, b, 32, CM_no_field));
  CM_clear_context();
  TIME("add32_off", CM_s_add_3_1L(a, a, b, 32));
})c";

std::map<std::string, double> microseconds_on(const Guest& guest, unsigned procs,
                                              unsigned virtual_procs) {
  std::istringstream lines(
      guest.run(on_cm2(procs, {std::to_string(virtual_procs)})).console_output);
  std::map<std::string, double> times;
  for (std::string name; lines >> name;) lines >> times[name];
  return times;
}

// Nearly all of these figures are unverified, so agreeing with them shows only plausibility.
TEST(Paris, TimesAreWithinAQuarterOfTheReportedOnes) {
  const Guest guest("stopwatch.c", stopwatch);
  const auto times = microseconds_on(guest, 65536, 65536);
  const auto expect_near = [&](const char* name, double reported) {
    EXPECT_NEAR(times.at(name) / reported, 1, 0.25) << name;
  };
  expect_near("add8", 11.9 + 8 * 0.489);
  expect_near("add32", 11.9 + 32 * 0.489);
  expect_near("move8", 11.9 + 8 * 0.324);
  expect_near("move32", 11.9 + 32 * 0.324);
  expect_near("news", 262);
  for (const double send : {700, 820}) {
    expect_near("send", send);
    expect_near("scan", 0.92 * send);
  }
  expect_near("get", 2 * times.at("send"));
  EXPECT_LT(times.at("send_home"), times.at("send") / 2);
  EXPECT_GT(times.at("aref32"), (80 + 96) / 6.697);

  EXPECT_NEAR(times.at("add32"), (80 + 3 * 32) / 6.697, 1e-3);
  EXPECT_EQ(times.at("add32_off"), times.at("add32"));
  EXPECT_NEAR(microseconds_on(guest, 4096, 32768).at("add32"), (80 + 8 * 3 * 32) / 6.697, 1e-3);
}

TEST(Paris, TheFrontEndRunsAheadOfTheArrayByItsQueue) {
  const Guest guest("ahead.c", R"c(
#include <cm/paris.h>
int main(int count, char** arguments) {
  CM_init();
  CM_field_id_t a = CM_allocate_heap_field(32);
  oldiron_begin_timing();
  for (int i = 0; i < 20; ++i) CM_u_multiply_2_1L(a, a, 32);
  if (count > 1) CM_global_logior_context();
  oldiron_spin(33000);
  oldiron_end_timing();
})c");
  const Record overlapped = guest.run(on_cm2(4096)).record;
  const double busy = static_cast<double>(overlapped.counters.at("array.clocks")) / 6.697e6;
  EXPECT_NEAR(overlapped.seconds, busy, 1e-5);
  EXPECT_NEAR(guest.run(on_cm2(4096, {"waits"})).record.seconds, busy + 1e-3, 3e-5);
  // With room for one call, only the last overlaps the front end's work.
  EXPECT_NEAR(guest.run(on_cm2(4096, {}, {"sequencer.queue=1"})).record.seconds,
              busy * 19 / 20 + 1e-3, 3e-5);
}

TEST(Paris, MessagesPassBetweenVpSets) {
  const Guest guest("histogram.c", R"c(
#include <cm/paris.h>
#include <stdio.h>
int main(void) {
  unsigned size = 16384;
  CM_init();
  CM_vp_set_id_t bins = CM_current_vp_set;
  CM_field_id_t count = CM_allocate_heap_field(16);
  CM_set_vp_set(CM_allocate_vp_set(CM_create_geometry(&size, 1)));
  CM_field_id_t bin = CM_allocate_heap_field(14), one = CM_allocate_heap_field(16);
  CM_my_send_address(bin);
  CM_u_mod_constant_2_1L(bin, 10, 14);
  CM_u_move_constant_1L(one, 1, 16);
  CM_send_with_u_add_1L(count, bin, one, 16, CM_no_field);
  CM_get_1L(one, bin, count, 16);
  printf("%u ", CM_u_read_from_processor_1L(16379, one, 16));
  CM_set_vp_set(bins);
  printf("%u %u", CM_u_read_from_processor_1L(3, count, 16), CM_global_u_add_1L(count, 16));
})c");
  EXPECT_EQ(guest.run(on_cm2(4096)).console_output, "1638 1639 16384");
}

TEST(Paris, MisuseIsNamedWithItsCallAndLine) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"CM_allocate_heap_field(262144)", "out of processor memory"},
      {"CM_allocate_heap_field(0)", "a field of length 0"},
      {"CM_s_add_3_1L(a, a, a, 17)", "runs past the end of a field of 16 bits in CM_s_add_3_1L"},
      {"CM_u_move_1L(a, a, 0)", "a length of 0"},
      {"CM_u_move_1L(a, CM_no_field, 1)", "CM_no_field"},
      {"CM_deallocate_heap_field(a); CM_load_context(a)", "deallocated"},
      {"CM_deallocate_stack_through(a)", "on the heap, not the stack"},
      {"CM_add_offset_to_field_id(a, 16)", "outside a field of 16 bits"},
      {"CM_u_read_from_processor_1L(4096, a, 8)", "the send address 4096, in a VP set of 4096"},
      {"CM_u_move_constant_1L(a, 5000, 16); CM_get_1L(a, a, a, 8)",
       "processor 0 uses the send address 5000"},
      {"CM_my_send_address(a); CM_aref32_2L(a, wide, a, 8, 4, 3)", "processor 3 uses the index 3"},
      {"CM_aref32_2L(a, wide, a, 8, 4, 4)", "runs past the end of a field of 96 bits"},
      {"CM_global_u_max_1L(wide, 33)", "the most is 32"},
      {"CM_get_from_news_1L(a, a, 1, CM_upward, 8)", "no axis 1"},
      {"CM_create_geometry((int[]){64, 100}, 2)", "not a power of two"},
      {"CM_create_geometry((int[]){8, 8}, 2)", "smaller than the machine"},
      {"CM_set_vp_set(CM_allocate_vp_set(1)); CM_load_context(a)", "another VP set"},
      {"CM_set_vp_set(9)", "9 is not the id of a VP set"},
      {"CM_detach(); CM_set_context()", "call CM_init() first"}};
  std::string source =
      "#include <cm/paris.h>\n#include <stdlib.h>\nint main(int count, char** arguments) { "
      "CM_init();"
      "CM_field_id_t a = CM_allocate_heap_field(16), wide = CM_allocate_heap_field(96); switch "
      "(atoi(arguments[1])) {\n";
  for (std::size_t i = 0; i < cases.size(); ++i)
    source += fmt::format("case {}: {}; break;\n", i, cases[i].first);
  const Guest guest("misuse.c", source + "}}\n", {"-fno-crossjumping"});
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const Record record = guest.run(on_cm2(4096, {std::to_string(i)})).record;
    EXPECT_EQ(record.exit_status, fault_status);
    EXPECT_THAT(record.diagnosis, HasSubstr(cases[i].second));
    EXPECT_THAT(record.diagnosis, HasSubstr(fmt::format("misuse.c:{}", i + 4)));
  }
  EXPECT_THAT(guest.run({.arguments = {"0"}}).record.diagnosis, HasSubstr("needs another machine"));
  EXPECT_THAT(error_of([&] { guest.run(on_cm2(5000)); }), HasSubstr("4K, 8K"));
  EXPECT_THAT(error_of([&] { guest.run(on_cm2(16)); }), HasSubstr("4096 to 65536"));
}

}  // namespace
}  // namespace oldiron::test
