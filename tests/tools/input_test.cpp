// Files as editors and spreadsheets save them, and names as people choose them.

#include <fmt/format.h>

#include "base/csv.hpp"
#include "base/encoding.hpp"
#include "base/text.hpp"
#include "base/toml_file.hpp"
#include "experiments/report/html.hpp"
#include "experiments/report/legend.hpp"
#include "library/replay/message_reader.hpp"
#include "library/replay/trace_reader.hpp"
#include "tests/support/guests.hpp"
#include "workloads/calls/host/network.hpp"
#include "workloads/logic/host/delays.hpp"
#include "workloads/logic/host/readers.hpp"
#include "workloads/logic/host/stimulus.hpp"

namespace oldiron {
namespace {

using test::error_of;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* gbk_word = "\xb1\xb1\xbe\xa9";

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    const std::string pair{static_cast<char>(unit & 0xffU), static_cast<char>(unit >> 8U)};
    bytes += big_endian ? std::string{pair[1], pair[0]} : pair;
  }
  return bytes;
}

// ASCII text in each form. If it has comments, it gains one in other letters: both bytes of a line
// end are among those of U+4E0A and U+010D.
std::vector<std::string> saved_forms(const std::string& text, bool has_comments = true) {
  const auto with_ends = [&](std::string_view end) {
    return fmt::format("{}", fmt::join(split(text, '\n'), end));
  };
  const std::string crlf = with_ends("\r\n");
  const std::u16string wide =
      (has_comments ? u"# \u4e0a x \u010d x\r\n" : u"") + std::u16string(crlf.begin(), crlf.end());
  std::vector<std::string> forms{text,
                                 "\xef\xbb\xbf" + crlf,
                                 with_ends("\r"),
                                 "\n" + with_ends(" \t\n\n "),
                                 utf16(u"\ufeff" + wide, false),
                                 utf16(u"\ufeff" + wide, true),
                                 utf16(wide, false),
                                 utf16(wide, true)};
  if (has_comments) forms.push_back(fmt::format("# caf\xe9 {}\n{}", gbk_word, text));
  return forms;
}

class Input : public testing::Test {
 protected:
  std::string file(const std::string& text, const std::string& name = "input") const {
    write_file(folder_ / name, text);
    return folder_ / name;
  }

  logic::Netlist gate() const {
    return logic::read_netlist(file("INPUT(a)\nINPUT(b)\ny = NOR(a, b)", "gate"));
  }

  std::vector<std::vector<logic::Event>> changes_from(const std::string& text) const {
    logic::Circuit circuit;
    logic::apply_stimulus_file(gate(), {.interval = 7}, file(text), circuit);
    return {circuit.stimuli.at(0).changes, circuit.stimuli.at(1).changes};
  }

  TimedMessage message_from(const std::string& text) const {
    return replay::MessageReader(file(text), 4).next().value_or(TimedMessage{});
  }

  ScratchFolder folder_;
};

TEST_F(Input, MachineFilesAreTheSameInEveryForm) {
  for (const std::string& form : saved_forms("Base = 'Symmetry'\n[CACHE]\nsize = ' 128 kib'\n")) {
    EXPECT_EQ(load_machine(file(form)).settings.count("cache.size"), 131072) << form;
  }
  const TomlNode pasted = read_toml(file("ways\u00a0=\u00a04"));
  EXPECT_EQ(pasted.at("ways").number(), 4);
  EXPECT_THAT(error_of([&] { read_toml(file("a = “b”")); }), HasSubstr("straight quotation"));
  EXPECT_THAT(error_of([&] { read_toml(file("a = \"C:\\data\"")); }), HasSubstr("single quotes"));
}

TEST_F(Input, NetlistsAreTheSameInEveryForm) {
  for (const char* text : {"input(a)\nINPUT( b )\ny = Nand(a, b)\n",
                           ".MODEL m\n.inputs a \\\nb\n.Names a b y\n11 0\n.end\n"}) {
    for (const std::string& form : saved_forms(text)) {
      const logic::Netlist netlist = logic::read_netlist(file(form));
      ASSERT_EQ(netlist.gates.size(), 3) << form;
      EXPECT_EQ(netlist.gates[2].name, "y");
      EXPECT_THAT(netlist.gates[2].inputs, ElementsAre(0, 1));
    }
  }
}

TEST_F(Input, StimuliMayHaveATitleAndASpreadsheetsValues) {
  std::vector<std::string> forms = saved_forms("Run 2 of a test\nsep=,\nB,Time,a\n0,0,1\n1,50,1\n");
  forms.insert(forms.end(),
               {"time;a;b\n0,0;1,0;0,0\n50,00;1;1", "time,a,b\n0,TRUE,False\n50,1.0,1"});
  for (const std::string& form : forms) {
    EXPECT_THAT(changes_from(form), ElementsAre(ElementsAre(logic::event_at(0, true)),
                                                ElementsAre(logic::event_at(50, true))))
        << form;
  }
  EXPECT_THAT(error_of([&] { changes_from("Title\na,bb\n0,1"); }),
              HasSubstr(":2: 'bb' is no input"));
  EXPECT_THAT(error_of([&] { changes_from("Title\n01"); }), HasSubstr("put '#' before"));
}

TEST_F(Input, DelaysMayHaveATitleAndRemarks) {
  for (const std::string& form :
       saved_forms("My gates\nGate;Delay;Remark\nnor;3,0;long delay\na;2")) {
    EXPECT_THAT(logic::read_delays(gate(), file(form)), ElementsAre(2, 1, 3)) << form;
  }
  EXPECT_THAT(error_of([&] { logic::read_delays(gate(), file("gate,delay,unit\nnor,3,5")); }),
              HasSubstr(":2: expected a signal"));
}

TEST_F(Input, NetworksAreTheSameInEveryForm) {
  for (const char* text : {"Busy hour, erlangs\nFrom;To;Erlangs;Load, peak\nA;B;2,5;1\n",
                           "nodes (\nA\nB\n)\nDEMANDS (\nd ( a b ) 1 9 1\n)\n"}) {
    for (const std::string& form : saved_forms(text)) {
      const calls::Network network = calls::read_network(file(form), 2.5);
      EXPECT_THAT(network.centres, ElementsAre("A", "B")) << form;
      EXPECT_EQ(network.links.at(0).erlangs, 2.5);
    }
  }
}

TEST_F(Input, ACentreIsTheSameInAnyCaseAndWithItsAccentsApart) {
  const std::string text =
      "from,to,erlangs\nŁódź,x,1\nŁÓDŹ,y,1\nŁo\u0301dz\u0301\u00a0,z,1\nＸ,y,1";
  EXPECT_THAT(calls::read_network(file(text), 1).centres, ElementsAre("Łódź", "x", "y", "z"));
}

TEST_F(Input, TracesAreTheSameInEveryFormAndPacked) {
  for (const std::string& form : saved_forms("0 r 10\n1 W 0x2F\n")) {
    const std::string plain = file(form);
    ASSERT_EQ(run_command({"gzip", "-kf", plain}, Output::capture).status, 0);
    for (const std::string& name : {plain, plain + ".gz"}) {
      replay::TraceReader reader({name}, std::nullopt, 2);
      const auto batch = reader.next_batch();
      ASSERT_EQ(batch.size(), 2) << form;
      EXPECT_EQ(batch[1].value, 0x2f);
    }
  }
}

TEST_F(Input, MessagesMayHaveATitleAndDecimalCommas) {
  for (const std::string& form :
       saved_forms("My \"run, 2\nTime (ns);Source;Destination;Bytes;Note\n2,5;1;3;64;\"a;b\"\n")) {
    EXPECT_EQ(message_from(form).time, 2500) << form;
    EXPECT_EQ(message_from(form).bytes, 64);
  }
  EXPECT_THAT(error_of([&] { message_from("time_ns;source;destination;bytes\n50.000;0;1;8"); }),
              HasSubstr(":2: '50.000' in column 'time_ns' could have decimals or thousands"));
  EXPECT_THAT(error_of([&] { message_from("Title\ntime_ns,source,bytes\n1,2,3"); }),
              HasSubstr(":2: the header lacks destination"));
}

TEST_F(Input, WhatIsInDoubtIsRefusedWithItsCause) {
  EXPECT_EQ(decode_text("\x93Gr\xf6\xdf"
                        "e\x94 \x80"),
            "“Größe” €");
  // The second is Shift JIS, whose last byte here is a backslash.
  for (const char* word : {gbk_word, "\x83\x5c"}) {
    EXPECT_THAT(error_of([&] { read_toml(file(fmt::format("\nname = \"{}\"", word))); }),
                HasSubstr(":2: this text is in a code page"));
    EXPECT_THAT(error_of([&] {
                  calls::read_network(file(fmt::format("from,to,erlangs\n{},b,1", word)), 1);
                }),
                HasSubstr("save it as UTF-8"));
  }
  const CsvTable twice("a,b,A\n1,2,3", "t");
  EXPECT_EQ(twice.rows().at(0).number("b"), 2);
  EXPECT_THAT(error_of([&] { twice.rows().at(0).number("a"); }), HasSubstr("two columns"));
  EXPECT_THAT(error_of([&] { calls::read_network(file("PK\3\4"), 1); }), HasSubstr("workbook"));
}

TEST_F(Input, BuiltInNamesMatchInAnyCase) {
  EXPECT_EQ(load_machine(" CM2").name, "cm2");
  EXPECT_EQ(load_engine("Time-Warp ").name, "time-warp");
  EXPECT_EQ(load_workload("PHOLD").name, "phold");
  EXPECT_NO_THROW(
      test::simulation_of("symmetry", "calls", "sequential", 1, {"calls.network=Synthetic"})
          .check());
}

TEST_F(Input, AModelsSettingsMayStandInItsHeaders) {
  make_folder(folder_ / "parts");
  file("#include \"../model.cpp\"\n#include \"inner.hpp\"\n", "parts/outer.hpp");
  file("struct Model { int n = number(\"model.planes\"); };", "parts/inner.hpp");
  Simulation simulation{.workload =
                            load_workload(file("# include \"parts/outer.hpp\"", "model.cpp"))};
  simulation.set("model.planes", "3");
  EXPECT_EQ(simulation.workload.settings.text("model.planes"), "3");
  EXPECT_THAT(error_of([&] { simulation.set("model.ships", "3"); }), HasSubstr("unknown setting"));
}

TEST_F(Input, AwkwardPathsWork) {
  const std::string odd = "-é 'a' \"b\" =%s $HOME";
  make_folder(folder_ / odd);
  file("int main(void) { return 7; }", odd + "/" + odd + ".c");
  file("cache.ways = 4", odd + "/" + odd + ".toml");
  const std::string stem = fmt::format("./{0}/{0}", odd);
  const CommandResult result = test::command(
      {"run", stem + ".c", "--machine", stem + ".toml", "--json", stem + ".json"}, folder_.path());
  EXPECT_EQ(result.status, 7) << result.output;
  EXPECT_EQ(record_from_json(read_bytes(folder_ / (stem + ".json"))).machine, odd);
}

TEST_F(Input, TextStaysTextInGnuplotSpreadsheetsAndPages) {
  const std::array signs{"\"", "'", "\\", "#", "@m", "`echo ran`", "7", "é"};
  std::string script = "m = 'macro'\nset print '-'\n";
  std::string expected;
  for (std::size_t n = 0; n < 512; ++n) {
    const std::string text = fmt::format("{}{}{}", signs[n % 8], signs[n / 8 % 8], signs[n / 64]);
    script += fmt::format("print {}.{}\n", report::literal(text), report::literal("\n@m"));
    expected += text + " @m\n";
  }
  EXPECT_EQ(run_command({"gnuplot", "--default-settings", file(script)}, Output::capture).output,
            expected);
  EXPECT_EQ(csv_line({" =A1", "a;=A1", "-1"}), "' =A1,\"a;=A1\",-1\n");
  EXPECT_EQ(report::escape("<a href='&'>"), "&#60;a href=&#39;&#38;&#39;&#62;");
}

}  // namespace
}  // namespace oldiron
