// The logic workload's settings, its log, and its runs under the sequential engine.

#include <fmt/format.h>

#include <cstdlib>
#include <map>
#include <random>
#include <set>
#include <sstream>

#include "include/guest/oldiron/result.hpp"
#include "tests/support/guests.hpp"
#include "tests/support/verilog.hpp"
#include "workloads/logic/host/builder.hpp"
#include "workloads/logic/host/design.hpp"
#include "workloads/logic/host/log_reducer.hpp"
#include "workloads/queueing/guest/model.hpp"

namespace oldiron::logic {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Waveform = std::vector<Event>;  // the value at time 0, and then the changes
using Waveforms = std::map<std::string, Waveform>;

Waveforms read_vcd(const std::filesystem::path& file) {
  std::istringstream words(read_text(file));
  std::map<std::string, std::string> names;
  for (std::string word, code; words >> word && word != "$enddefinitions";) {
    if (word == "$var") words >> word >> word >> code >> names[code];
  }
  Waveforms waveforms;
  Time now = 0;
  for (std::string word; words >> word;) {
    if (word[0] == '#') {
      const auto time = static_cast<Time>(std::stoul(word.substr(1)));
      EXPECT_TRUE(time > now || time == 0) << word;
      now = time;
    } else if (word[0] == '0' || word[0] == '1') {
      Waveform& waveform = waveforms[names.at(word.substr(1))];
      const Event event = event_at(now, word[0] == '1');
      if (waveform.empty() || value_of(waveform.back()) != value_of(event))
        waveform.push_back(event);
    }
  }
  return waveforms;
}

std::string bytes_of(const std::vector<Entry>& log) {
  return {reinterpret_cast<const char*>(log.data()), log.size() * sizeof(Entry)};
}

class Logic : public testing::Test {
 protected:
  // Returns the setting that names the file.
  std::string file(const std::string& setting, const std::string& text) const {
    write_file(folder / setting, text);
    return fmt::format("logic.{}={}", setting, (folder / setting).string());
  }
  static Simulation simulation_with(const test::Words& settings) {
    return test::simulation_of("symmetry", "logic", "sequential", 1, settings);
  }
  static BuildRequest request_with(const test::Words& settings) {
    return {simulation_with(settings).workload.settings};
  }
  static Circuit circuit_with(const test::Words& settings) {
    return load_design(request_with(settings)).circuit;
  }
  static std::string error_with(const test::Words& settings) {
    return test::error_of([&] { circuit_with(settings); });
  }
  Record run_with(const test::Words& settings) const {
    Simulation simulation = simulation_with(settings);
    simulation.waveform_file = vcd;
    return simulate(simulation);
  }
  Waveforms under_icarus(const std::string& verilog) const {
    write_file(folder / "circuit.v", verilog);
    for (const test::Words& words :
         {test::Words{"iverilog", "-o", "circuit.vvp", "circuit.v"}, {"vvp", "circuit.vvp"}}) {
      const CommandResult result = run_command(words, Output::capture, folder.path());
      EXPECT_EQ(result.status, 0) << result.output;
    }
    return read_vcd(folder / "icarus.vcd");
  }

  // The circuit's own signals by the VCD file, and all nodes by the digest.
  void expect_icarus_waveforms(const test::Words& settings) const {
    SCOPED_TRACE(testing::PrintToString(settings));
    const Design design = load_design(request_with(settings));
    const Record record = run_with(settings);
    const Waveforms ours = read_vcd(vcd);
    const Waveforms theirs = under_icarus(test::verilog_of(design.circuit, "icarus.vcd"));
    pdes::Result all;
    for (NodeId id = 0; id < design.circuit.nodes.size(); ++id) {
      const Waveform& waveform = theirs.at(fmt::format("n{}", id));
      if (id < design.netlist.own_gates) {
        ASSERT_EQ(ours.at(design.netlist.gates[id].name), waveform) << id;
      }
      ASSERT_LE(time_of(waveform.back()), design.circuit.horizon);
      pdes::History history;
      for (const Event change : std::span(waveform).subspan(1)) {
        history.add<queueing::Model>(static_cast<pdes::Time>(change), 0, {});
      }
      all.add(history);
    }
    EXPECT_GT(all.events, 100);
    EXPECT_EQ(test::result_of(record, "events"), Value(static_cast<std::int64_t>(all.events)));
    EXPECT_EQ(test::result_of(record, "digest"), Value(fmt::format("{:016x}", all.digest)));
  }

  // Icarus has the netlist as it was read, and takes its steps later and with other glitches.
  void expect_settled_values_of_untransformed(const std::string& circuit) const {
    const test::Words settings{"logic.circuit=" + circuit, "logic.vectors=20",
                               "logic.interval=300"};
    const Netlist netlist = load_netlist(circuit);
    run_with(settings);
    const Waveforms ours = read_vcd(vcd);
    const Waveforms theirs =
        under_icarus(test::gate_level_verilog_of(netlist, circuit_with(settings), "icarus.vcd"));
    const auto value_at = [](const Waveform& waveform, std::size_t time) {
      return value_of(*--std::ranges::upper_bound(waveform, event_at(time, true)));
    };
    for (NodeId id = 0; id < netlist.own_gates; ++id) {
      const Waveform& their = theirs.at(fmt::format("n{}", id));
      for (Time time = 0; time <= 20 * 300; time += 300) {
        ASSERT_EQ(value_at(ours.at(netlist.gates[id].name), time),
                  value_at(their, netlist.gates.size() + 1 + time))
            << circuit << ": " << netlist.describe(id) << " at " << time;
      }
    }
  }

  const ScratchFolder folder;
  const std::filesystem::path vcd = folder / "out.vcd";
  const std::string gate = "INPUT(a)\nINPUT(B)\ny = AND(a, B)\n";
  const std::string clocked = gate + "q = DFF(y)\n";
};

TEST_F(Logic, RandomVectorsAreTheTopBitsOfOneDrawAnInput) {
  const Circuit circuit = circuit_with({file("circuit", gate), "logic.delays=mixed"});
  std::mt19937_64 random(1);
  std::array<Waveform, 2> expected{{{0}, {0}}};
  for (Time time = 0; time < 200'000; time += 200) {
    for (Waveform& input : expected) {
      const bool bit = random() >> 63U != 0;
      if (bit != value_of(input.back())) input.push_back(event_at(time, bit));
    }
  }
  for (const unsigned input : {0, 1}) {
    EXPECT_EQ(circuit.stimuli[input].changes,
              Waveform(expected[input].begin() + 1, expected[input].end()));
  }
  EXPECT_EQ(circuit.ticks, 0);
}

TEST_F(Logic, TicksAlternateWithVectorsOrComeWithEach) {
  const Circuit turns = circuit_with({file("circuit", clocked), "logic.msb=inf"});
  EXPECT_THAT((std::array{turns.ticks, turns.tick_period, turns.window}),
              ElementsAre(500, 1024, no_window));
  for (const Event change : turns.stimuli[0].changes) ASSERT_EQ(time_of(change) % 1024, 512);
  const Circuit each = circuit_with({file("circuit", clocked), "logic.clocking=every-vector"});
  EXPECT_THAT((std::array{each.ticks, each.tick_period, each.window}),
              ElementsAre(1000, 512, 10000));
}

TEST_F(Logic, AStimulusFileMayBeBareOrATable) {
  for (const char* text :
       {"10\n11 # both\n\n01\n", "1 0\n1,1\n0;1",
        "\xef\xbb\xbf\"b\",\"a\"\r\n0,1\r\n,\r\n1,1\r\n1,0",
        "Time\ta\tB\n0\t1\t0\n200\t1\t1\n400\t0\t1", "a,time,b\n1,0.0,0\n1,2e2,1\n0,400,1",
        "time vector\n0 10\n200 11\n400 01"}) {
    const Circuit circuit = circuit_with({file("circuit", gate), file("stimulus", text)});
    EXPECT_THAT(circuit.stimuli[0].changes, ElementsAre(event_at(0, true), event_at(400, false)));
    EXPECT_THAT(circuit.stimuli[1].changes, ElementsAre(event_at(200, true))) << text;
  }
  const Circuit numbered =
      circuit_with({file("circuit", "INPUT(1)\nINPUT(10)"), file("stimulus", "10 1\n1 0")});
  EXPECT_THAT(numbered.stimuli[1].changes, ElementsAre(event_at(0, true)));
}

TEST_F(Logic, DelaysComeBySignalThenByTypeThenByDefault) {
  const Circuit circuit =
      circuit_with({file("circuit", clocked + "z = AND(a, a, a)"),
                    file("delays", "gate,delay\nz,7\nand,3\ndefault,2\nDFF,300")});
  std::vector<int> delays;
  for (const Node& node : circuit.nodes) delays.push_back(node.delay);
  EXPECT_THAT(delays, ElementsAre(2, 2, 3, 300, 7, 1));
  std::set<int> mixed;
  for (const Node& node : circuit_with({"logic.delays=mixed"}).nodes) mixed.insert(node.delay);
  EXPECT_THAT(mixed, ElementsAre(1, 2, 3, 4));
}

TEST_F(Logic, AMistakeInAFileOrASettingIsNamed) {
  const std::vector<std::array<std::string, 3>> files{
      {"stimulus", "a,B", ": there is no vector"},
      {"stimulus", "10\n101", ":2: 3 values for 2 inputs"},
      {"stimulus", "1x", ":1: values are 0 or 1, not '1x'"},
      {"stimulus", "a,y", ":1: 'y' is no input of"},
      {"stimulus", "a,a", ":1: the input 'a' has two columns"},
      {"stimulus", "time\n5 10\n5 01", ":3: times must rise"},
      {"stimulus", "time\n1.5 10", ":2: a time is a whole number"},
      {"stimulus", "time\n1.000 10", ":2: a time is a whole number"},
      {"stimulus", "time\n#N/A,10", ":2: a cell has the spreadsheet error"},
      {"delays", "", ": there is no delay"},
      {"delays", "y", ":1: expected a signal or a gate type"},
      {"delays", "y 0", ":1: a delay is a whole number from 1 to 65535"},
      {"delays", "y 65537", ":1: a delay is a whole number from 1 to 65535"},
      {"delays", "y 1\ny 2", ":2: 'y' has a delay already"},
      {"delays", "w 1", ":1: 'w' is neither a signal"}};
  for (const auto& [setting, text, message] : files) {
    EXPECT_THAT(error_with({file("circuit", gate), file(setting, text)}),
                HasSubstr(setting + message));
  }
  const std::map<std::string, std::string> settings{
      {"circuit=c1", "run 'oldiron fetch iscas' or use --data"},
      {"circuit=absent.bench", "absent.bench: there is no such file"},
      {"circuit=multiplier-1", "multiplier-N takes N from 2 to 256"},
      {"stimulus=absent", "absent: there is no such file"},
      {"delays=mixd", "it takes unit, mixed or a file"},
      {"msb=-1", "logic.msb cannot be '-1'"},
      {"interval=1000000", "past the limit of 536870912"}};
  for (const auto& mistake : settings) {
    EXPECT_THAT(test::error_of([&] { simulation_with({"logic." + mistake.first}).check(); }),
                HasSubstr(mistake.second));
  }
  EXPECT_THAT(error_with({file("circuit", gate), file("stimulus", "time\n536870911 11")}),
              HasSubstr("past the limit"));
  EXPECT_THAT(error_with({"logic.vectors=100000000", "logic.interval=1"}),
              HasSubstr("lower logic.vectors"));
}

TEST(LogicLog, TheReducerCommitsWhatStandsInFlatMemoryFromPiecesOfAnyLength) {
  Circuit circuit{.nodes = std::vector<Node>(5)};
  circuit.nodes[1].output = 1;
  std::mt19937 random(1);
  std::vector<Entry> log;
  std::vector<Waveform> standing(5);
  for (Time now = 0; now < 20000; ++now) {
    const Entry entry{static_cast<NodeId>(random() % 5),
                      event_at(now + random() % 40, random() % 2)};
    std::erase_if(standing[entry.node],
                  [&](Event earlier) { return time_of(earlier) >= time_of(entry.event); });
    standing[entry.node].push_back(entry.event);
    log.push_back(entry);
    if (now % 16 == 0) log.push_back({Entry::final_before, now});
  }
  log.push_back({Entry::end, 0});
  WaveformDigest expected(5);
  for (NodeId node = 0; node < 5; ++node) {
    bool value = node == 1;
    for (const Event event : standing[node]) {
      if (std::exchange(value, value_of(event)) != value_of(event)) expected.add(node, event);
    }
  }
  const std::string bytes = bytes_of(log) + "count cycles 3\n";
  LogReducer reducer(circuit);
  std::string lines;
  for (std::size_t at = 0, length = 0; at < bytes.size(); at += length) {
    length = random() % 30;
    lines += reducer.take(std::string_view(bytes).substr(at, length));
    ASSERT_LT(reducer.open_entries(), 100);
  }
  EXPECT_EQ(lines, "count cycles 3\n");
  EXPECT_EQ(reducer.digest().value(), expected.value());
}

TEST_F(Logic, ALogThatEndsBadlyIsAnErrorAndLeavesTheOldWaveforms) {
  BuildRequest request = request_with({file("circuit", gate)});
  request.kind = ModelKind::logic;
  request.waveform_file = vcd;
  write_file(vcd, "old");
  const auto error_after = [&](const std::vector<Entry>& log) -> std::string {
    const GuestWork work = workload.prepare(request);
    Record::Simulation simulation;
    try {
      work.read_result(work.reducer(bytes_of(log)), 1, simulation);
    } catch (const std::runtime_error& error) {
      return error.what();
    }
    return "no error";
  };
  EXPECT_EQ(error_after({{Entry::overflow, 2}}),
            fmt::format("the queue of gate 'y' ({}:3) overflowed: try a smaller logic.msb than "
                        "10000, or more array.memory",
                        (folder / "circuit").string()));
  EXPECT_THAT(error_after({{0, 3}}), HasSubstr("it has no end"));
  EXPECT_THAT(error_after({{3, 3}}), HasSubstr("names no node"));
  EXPECT_THAT(error_after({{Entry::final_before, 9}, {0, 3}}), HasSubstr("before 9 was final"));
  EXPECT_EQ(read_text(vcd), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 2);
}

TEST_F(Logic, TheWaveformsHaveSafeNamesAndAClockAndCostNoEmulatedTime) {
  const test::Words settings{file("circuit", ".inputs $a(0) _a_0_ d[3]\n.latch $a(0) clock\n"),
                             file("stimulus", "time $a(0)\n12 1"), "logic.interval=5"};
  const Record record = run_with(settings);
  EXPECT_EQ(read_vcd(vcd),
            (Waveforms{{"_a_0__2", {0, event_at(13, true)}},
                       {"_a_0_", {0}},
                       {"d[3]", {0}},
                       {"clock", {0, event_at(21, true)}},
                       {"clock_2",
                        {1, event_at(5, false), event_at(10, true), event_at(15, false),
                         event_at(20, true), event_at(25, false)}}}));
  EXPECT_EQ(simulate(simulation_with(settings)).counters, record.counters);
}

TEST_F(Logic, EveryNodesWaveformIsIcarusVerilogs) {
  for (const std::string delays : {"logic.delays=unit", "logic.delays=mixed"}) {
    for (const std::string interval : {"logic.interval=0", "logic.interval=3"}) {
      for (const std::string circuit : {"multiplier-5", "sequential-6"}) {
        expect_icarus_waveforms({"logic.circuit=" + circuit, "logic.vectors=80", delays, interval});
      }
    }
  }
  expect_icarus_waveforms({"logic.circuit=corrector-11", "logic.vectors=40", "logic.delays=mixed",
                           "logic.max_delay=500"});
}

TEST_F(Logic, AFlipFlopWhoseInputChangesOnTheTickTakesTheOldValueAsInIcarusVerilog) {
  for (const std::string interval : {"logic.interval=1", "logic.interval=2"}) {
    expect_icarus_waveforms({file("circuit", clocked + "r = DFF(a)\nt = DFF(n)\nn = NOT(t)"),
                             "logic.vectors=200", "logic.clocking=every-vector", interval});
  }
}

TEST_F(Logic, TheTransformedCircuitSettlesAsIcarusVerilogSettlesTheOriginal) {
  for (const char* circuit : {"corrector", "sequential-8"}) {
    expect_settled_values_of_untransformed(circuit);
  }
}

TEST_F(Logic, IscasCircuitsAgreeWithIcarusVerilog) {
  if (std::getenv("OLDIRON_DATA") == nullptr) GTEST_SKIP() << "OLDIRON_DATA is not set";
  for (const std::string circuit : {"c432", "c1908", "s298", "s9234"}) {
    expect_icarus_waveforms({"logic.circuit=" + circuit, "logic.vectors=30", "logic.interval=16",
                             "logic.delays=mixed"});
    expect_settled_values_of_untransformed(circuit);
  }
}

}  // namespace
}  // namespace oldiron::logic
