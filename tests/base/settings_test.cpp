#include <rapidcheck.h>

#include "base/csv.hpp"
#include "base/encoding.hpp"
#include "base/quantity.hpp"
#include "tests/support/guests.hpp"

namespace oldiron {
namespace {

using test::error_of;
using testing::EndsWith;
using testing::HasSubstr;

std::string refusal_of(const std::string& assignment) {
  return error_of([&] { load_machine("symmetry").settings.assign(assignment); });
}

Machine machine_from(const std::string& text) {
  const ScratchFolder folder;
  write_file(folder / "mine.toml", text);
  return load_machine(folder / "mine.toml");
}

TEST(Settings, EverySpellingOfAValueResolvesAlike) {
  Settings settings = load_machine("symmetry").settings;
  for (const char* size : {"131072", "128KiB", "128 kb", "0.125MiB"}) {
    settings.set("cache.size", size);
    EXPECT_EQ(settings.text("cache.size"), "128KiB");
    EXPECT_EQ(settings.count("cache.size"), 131072);
  }
  settings.assign(" Quantum = 0.002ms");
  EXPECT_EQ(settings.text("quantum"), "2us");
  EXPECT_EQ(settings.at("quantum").provenance, "user");
}

TEST(Settings, AnUnknownKeySuggestsTheNearest) {
  EXPECT_EQ(
      refusal_of("cache.sise=1"),
      "unknown setting 'cache.sise' (did you mean 'cache.size'? see 'oldiron describe symmetry')");
}

TEST(Settings, AnImpossibleValueSaysWhatIsPossible) {
  EXPECT_EQ(refusal_of("cache.ways=3"),
            "cache.ways cannot be '3': it takes a power of two from 1 to 1024");
  for (const char* assignment :
       {"cpu.clock=16", "cpu.clock=0", "cpu.clock=16KiB", "quantum=-1us", "quantum=nan",
        "quantum=", "bus.arbitration=1.5", "cache.protocol=best", "memory.size=1e30"}) {
    EXPECT_THAT(refusal_of(assignment), HasSubstr("it takes")) << assignment;
  }
}

TEST(MachineFile, ChangesWhatItNamesAndKeepsTheRest) {
  const Machine machine = machine_from(
      "base = 'symmetry'\n[cache]\nsize = '128KiB'\n"
      "[cpu.clock]\nvalue = '20MHz'\nprovenance = 'documented'\nsource = 'a brochure'\n");
  EXPECT_EQ(machine.name, "mine");
  EXPECT_EQ(machine.settings.text("cache.size"), "128KiB");
  EXPECT_EQ(machine.settings.at("cpu.clock").source, "a brochure");
  EXPECT_EQ(machine.settings.text("bus.clock"), "10MHz");
}

TEST(MachineFile, AnEditedCopyDoesNotKeepTheOldSource) {
  std::string text = read_text(resource("platforms/symmetry/symmetry.toml"));
  const Machine machine = machine_from(text.replace(text.find("16MHz"), 2, "25"));
  EXPECT_EQ(machine.settings.at("cpu.clock").provenance, "user");
  EXPECT_EQ(machine.settings.at("bus.clock").provenance, "documented");
}

TEST(MachineFile, ErrorsNameTheLine) {
  const auto refusal = [](const std::string& text) {
    return error_of([&] { machine_from(text); });
  };
  EXPECT_THAT(refusal("\n[cache]\nsise = 4"),
              HasSubstr("mine.toml:3: unknown setting 'cache.sise'"));
  EXPECT_THAT(refusal("\ncache.size = 64KiB"), HasSubstr("mine.toml:2: "));
  EXPECT_THAT(refusal("base = 'vax'"), HasSubstr("mine.toml:1: unknown machine 'vax'"));
  EXPECT_THAT(refusal("cache.ways = [1]"), EndsWith("must be a single value"));
  EXPECT_THAT(refusal("format = 2"), HasSubstr("newer"));
}

TEST(Text, AllEncodingsGiveTheSame) {
  using namespace std::string_view_literals;
  for (const std::string_view bytes : {"a\xc3\xa9\n"sv,
                                       "\xef\xbb\xbf"
                                       "a\xc3\xa9\r\n"sv,
                                       "a\xe9\r"sv,
                                       "\xff\xfe"
                                       "a\0\xe9\0\r\0\n\0"sv,
                                       "\xfe\xff\0a\0\xe9\0\n"sv}) {
    EXPECT_EQ(decode_text(bytes), "a\xc3\xa9\n");
  }
}

TEST(Csv, ReadsSpreadsheetsAndNamesBadCells) {
  const CsvTable table("\nName; Value\n\n\"a;\"\"b\"\"\"; 1,5\nc;x\n", "t.csv");
  EXPECT_EQ(table.rows().at(0).text("name"), "a;\"b\"");
  EXPECT_EQ(table.rows().at(0).number("value"), 1.5);
  EXPECT_EQ(error_of([&] { table.rows().at(1).number("value"); }),
            "t.csv:5: 'x' in column 'value' is no number");
  EXPECT_THAT(error_of([] { CsvTable("a;b\n1.200;1", "t.csv").rows().at(0).number("a"); }),
              HasSubstr("decimals or thousands"));
  EXPECT_EQ(csv_line({"=1+1", "-2", "a,\"b\""}), "'=1+1,-2,\"a,\"\"b\"\"\"\n");
}

TEST(Quantities, AreReadBackAsTheyWereWritten) {
  ::setenv("RC_PARAMS", "seed=1", 0);
  EXPECT_TRUE(rc::check([](std::uint32_t count) {
    for (const char* unit : {"Hz", "s", "B/s"}) {
      const double value = count * 1e-6;
      RC_ASSERT(std::abs(parse_quantity(format_quantity(value, unit), unit).value_or(-1) - value) <=
                value * 1e-12);
    }
  }));
}

}  // namespace
}  // namespace oldiron
