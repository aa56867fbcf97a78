// The logic workload up to the circuit that a guest is given.

#include <fmt/format.h>

#include <bit>
#include <cstdlib>
#include <map>
#include <random>

#include "base/data_folder.hpp"
#include "tests/support/guests.hpp"
#include "workloads/logic/host/design.hpp"
#include "workloads/logic/host/graph.hpp"

namespace oldiron::logic {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Word = std::uint64_t;

Design design_with(const test::Words& settings) {
  BuildRequest request{load_workload("logic").settings};
  for (const std::string& setting : settings) request.settings.assign(setting);
  return load_design(request);
}

// Each text is written to a file with its setting's name.
Design design_from(const std::map<std::string, std::string>& texts, test::Words settings = {}) {
  const ScratchFolder folder;
  for (const auto& [name, text] : texts) {
    write_file(folder / name, text);
    settings.push_back(fmt::format("logic.{}={}", name, (folder / name).string()));
  }
  return design_with(settings);
}

// The values that a transformed circuit settles to, found from its nodes alone.
class Settled {
 public:
  explicit Settled(const Design& design) : netlist_(design.netlist), nodes_(design.circuit.nodes) {
    for (NodeId id = 0; id < netlist_.own_gates; ++id) named_[netlist_.gates[id].name] = id;
  }

  bool operator[](NodeId id) const { return nodes_[id].output != 0; }
  bool operator[](const std::string& name) const { return (*this)[named_.at(name)]; }
  void set(NodeId id, bool value) {
    Node& node = nodes_[id];
    if ((*this)[id] == value) return;
    node.output = value;
    for (unsigned i = 0; i < node.sinks; ++i) {
      Node& sink = nodes_[node.sink[i]];
      sink.port_values ^= 1U << node.sink_port[i];
      if (sink.kind == Node::Kind::gate) set(node.sink[i], sink.table >> sink.port_values & 1U);
    }
  }
  void set_bus(const std::string& bus, unsigned bits, Word value) {
    for (unsigned i = 0; i < bits; ++i) set(named_.at(bus + std::to_string(i)), value >> i & 1U);
  }
  Word bus(const std::string& bus, unsigned bits) const {
    Word value = 0;
    for (unsigned i = 0; i < bits; ++i) value |= Word{(*this)[bus + std::to_string(i)]} << i;
    return value;
  }
  void tick() {
    const std::vector<Node> before = nodes_;
    for (NodeId id = 0; id < before.size(); ++id) {
      if (before[id].kind == Node::Kind::flip_flop) set(id, before[id].port_values != 0);
    }
  }
  // Under random vectors and ticks.
  std::string outputs(unsigned vectors) {
    std::mt19937 random(1);
    std::string seen;
    for (unsigned vector = 0; vector < vectors; ++vector, tick()) {
      for (NodeId id = 0; id < nodes_.size(); ++id) {
        if (nodes_[id].kind == Node::Kind::input) set(id, random() % 2 != 0);
      }
      for (const NodeId output : netlist_.outputs) seen += (*this)[output] ? '1' : '0';
    }
    return seen;
  }

 private:
  Netlist netlist_;
  std::vector<Node> nodes_;
  std::map<std::string, NodeId> named_;
};

// Of y, from the row where all of x0, x1, ... are 0.
std::string truth_table(const std::string& gates, unsigned inputs) {
  std::string text;
  for (unsigned i = 0; i < inputs; ++i) {
    text +=
        gates.starts_with('.') ? fmt::format(".inputs x{}\n", i) : fmt::format("INPUT(x{})\n", i);
  }
  Settled circuit(design_from({{"circuit", text + gates}}, {"logic.vectors=1"}));
  std::string rows;
  for (Word row = 0; row < Word{1} << inputs; ++row) {
    circuit.set_bus("x", inputs, row);
    rows += circuit["y"] ? '1' : '0';
  }
  return rows;
}

TEST(LogicBench, EveryDialectsGatesHaveTheirFunctions) {
  const std::vector<std::tuple<std::string, unsigned, std::string>> cases{
      {"y = and(x0, x1)\r\n", 2, "0001"},
      {"y=NAND(x0,x1,x2,x3) # wide", 4, "1111111111111110"},
      {"y = OR( x0 , x1 )", 2, "0111"},
      {"y = NOR(x0, x1, x2, x3)", 4, "1000000000000000"},
      {"y = XOR(x0, x1, x2)", 3, "01101001"},
      {"y = XNOR(x0, x1, x2, x3)", 4, "1001011001101001"},
      {"y = BUF(7)\n7 = INV(8)\n8 = BUFF(9)\n9 = not(x0)", 1, "01"},
      {"y = MUX(x2, x0, x1)", 3, "01010011"},
      {"y = vdd", 1, "11"},
      {"y = gnd", 1, "00"},
      {"y = AND(x0, vdd, n)\nn = NOT(gnd)", 1, "01"},
      {"INPUT(vdd)\ny = OR(x0, vdd)", 1, "01"},
      {"y = LUT 0x2 ( x0, x1 )", 2, "0100"},
      {"y = AND(x0, x0, x0, x0, x0)", 1, "01"}};
  for (const auto& [gates, inputs, rows] : cases) {
    EXPECT_EQ(truth_table(gates, inputs), rows) << gates;
  }
}

TEST(LogicBench, AWideLutKeepsItsTable) {
  std::mt19937_64 random(1);
  for (const Word table : {random(), random(), Word{1}, Word{0xff00ff00ff00ff00}}) {
    std::string rows = fmt::format("{:064b}", table);
    std::ranges::reverse(rows);
    EXPECT_EQ(truth_table(fmt::format("y = LUT {:#x} (x0, x1, x2, x3, x4, x5)", table), 6), rows);
  }
}

TEST(LogicBlif, ACoverOfAnyWidthKeepsItsFunction) {
  std::mt19937 random(1);
  for (unsigned trial = 0; trial < 200; ++trial) {
    const unsigned inputs = trial % 8;
    const char value = "01"[random() % 2];
    const unsigned cubes = random() % 5;
    std::string text = ".names";
    for (unsigned i = 0; i < inputs; ++i) text += fmt::format(" x{} \\\n", i);
    text += " y # comment\n";
    std::string rows(1U << inputs, value == '0' && cubes > 0 ? '1' : '0');
    const std::string_view letters = trial % 3 == 0 ? "01------" : "01-";
    for (unsigned cube = 0; cube < cubes; ++cube) {
      unsigned cared = 0;
      unsigned high = 0;
      for (unsigned i = 0; i < inputs; ++i) {
        text += letters[random() % letters.size()];
        cared |= unsigned{text.back() != '-'} << i;
        high |= unsigned{text.back() == '1'} << i;
      }
      text += fmt::format(" {}\n", value);
      for (unsigned row = 0; row < rows.size(); ++row) {
        if ((row & cared) == high) rows[row] = value;
      }
    }
    ASSERT_EQ(truth_table(text, inputs), rows) << text;
  }
}

TEST(LogicBlif, LatchesStartAsToldAndTheirClockIsNoInput) {
  const Design design = design_from(
      {{"circuit",
        ".model m\n.inputs clk d\n.outputs q0\n.wire_load_slope 0.0\n.latch d q0 re clk 1\n"
        ".latch q0 q1 re clk\n.latch q1 q2 1\n.latch q2 q3 re NIL 2\n.end\n.model other\n"}});
  EXPECT_EQ(design.circuit.stimuli.size(), 1);
  Settled circuit(design);
  EXPECT_EQ(circuit.bus("q", 4), 0b0101);
  circuit.tick();
  EXPECT_EQ(circuit.bus("q", 4), 0b1010);
}

TEST(LogicNetlist, AMistakeIsNamedWithItsLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"# nothing", " there is no input or gate"},
      {"INPUT(a)\n\ny = AND(a, b)", "3: signal 'b' is used but never driven"},
      {"INPUT(a)\nOUTPUT(z)", "2: signal 'z' is used but never driven"},
      {"INPUT(a)\na = NOT(a)", "2: signal 'a' is driven twice: here and on line 1"},
      {"y = NADN(a, b)", "1: unknown gate 'NADN' (did you mean 'NAND'?)"},
      {"y = NOT(a, b)", "1: NOT takes 1 input, not 2"},
      {"y = MUX(a, b)", "1: MUX takes 3 inputs, not 2"},
      {"y = AND()", "1: AND has no inputs"},
      {"y = AND a b", "1: expected '(' after AND"},
      {"y = AND(a, b", "1: a '(' is never closed"},
      {"y = AND(a, b) c", "1: 'c' follows the closing bracket"},
      {"= AND(a, b)", "1: a gate needs one name"},
      {"y =", "1: a gate needs its type"},
      {"module c17(a, b);", "1: expected INPUT(name)"},
      {"y = LUT 8 (a, b)", "1: a LUT needs its table in hexadecimal"},
      {"y = LUT 0x18 (a, b)", "1: the LUT's table is too long for 2 inputs"},
      {"y = LUT 0x1 (a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,a,a)", "1: a LUT takes at most 16"},
      {"q = DFFRSE(d, gnd, r, gnd, gnd)", "1: DFFRSE's set, reset and enable must all be gnd"},
      {"INPUT(i)\nb = NOT(a)\nc = NOT(b)\na = AND(i, i, c, i)",
       "2: combinational loop: 'b' -> 'c' -> 'a' -> 'b'"},
      {"a = NOT(a)", "1: combinational loop: 'a' -> 'a'"},
      {".names a \\\n y\n1 1", "1: signal 'a' is used but never driven"},
      {".inputs a\n.names a\n1", "2: signal 'a' is driven twice"},
      {".names", "1: .names needs the name of its output"},
      {".names a b y\n11 1\n1 1", "3: a row of this cover needs 2 of"},
      {".names a b y\n1x 1", "2: a row of this cover needs 2 of"},
      {".names a b y\n11 1\n00 0", "3: a cover's rows must all give 1, or all give 0"},
      {".model m\n11 1", "2: expected a directive"},
      {".model m\n.subckt adder a=b", "2: .subckt is not supported: flatten"},
      {".gate nand2 a=b", "1: .gate is not supported: flatten"},
      {".nmaes a", "1: unknown directive '.nmaes' (did you mean '.names'?)"},
      {".latch d", "1: expected .latch input output"},
      {".latch d q 4", "1: a latch starts as 0, 1, 2 or 3"},
      {".latch d q ah c", "1: a latch must be edge-triggered"},
      {".latch d q re c\n.latch d r fe c", "2: there can be one clock only"},
      {".inputs c\n.latch c q re c", "2: the clock 'c' can drive only latches"},
      {".latch q q re c\n.names q c\n1 1", "2: the clock 'c' must be an input"}};
  for (const auto& mistake : cases) {
    EXPECT_THAT(test::error_of([&] { design_from({{"circuit", mistake.first}}); }),
                HasSubstr("/circuit:" + mistake.second));
  }
}

TEST(LogicNetlist, AMillionGatesInAChainOrARingOverflowNoStack) {
  constexpr NodeId length = 1'000'000;
  Netlist netlist{.source = "chain", .gates = {{.type = Gate::Type::input}}, .own_gates = length};
  for (NodeId id = 1; id < length; ++id) netlist.gates.push_back({.inputs = {id - 1}});
  EXPECT_EQ(evaluation_order(netlist).back(), length - 1);
  netlist.gates[0] = {.inputs = {length - 1}};
  EXPECT_THAT(test::error_of([&] { evaluation_order(netlist); }), HasSubstr("999988 more"));
}

TEST(LogicNetlist, WideGatesAndNetsBecomeTreesInTheOrderOfTheirPorts) {
  const Design design =
      design_from({{"circuit", "INPUT(a)\nINPUT(b)\ny = NAND(a, a, a, b, b, a, a)"}});
  const std::vector<Gate>& gates = design.netlist.gates;
  ASSERT_EQ(gates.size(), 7);
  EXPECT_THAT(gates[2].inputs, ElementsAre(3, 4, 5));
  EXPECT_THAT(gates[3].inputs, ElementsAre(5, 6, 6));
  EXPECT_THAT(gates[4].inputs, ElementsAre(1, 1, 0));
  EXPECT_EQ(design.depth, 3);
}

TEST(LogicGenerators, TheMultiplierMultiplies) {
  std::mt19937 random(1);
  for (const unsigned bits : {2, 3, 8}) {
    Settled circuit(design_with({fmt::format("logic.circuit=multiplier-{}", bits)}));
    for (unsigned trial = 0; trial < 100; ++trial) {
      const Word a = random() % (1U << bits);
      const Word b = random() % (1U << bits);
      circuit.set_bus("a", bits, a);
      circuit.set_bus("b", bits, b);
      ASSERT_EQ(circuit.bus("p", 2 * bits), a * b);
    }
  }
}

TEST(LogicGenerators, TheCorrectorMendsAnyOneBit) {
  Settled circuit(design_with({"logic.circuit=corrector"}));
  std::mt19937 random(1);
  for (unsigned wrong = 0; wrong <= 32 + 6; ++wrong) {
    const Word data = random();
    Word checks = 0;
    for (unsigned bit = 0, position = 3; bit < 32; ++position) {
      if (!std::has_single_bit(position) && (data >> bit++ & 1U) != 0) checks ^= position;
    }
    const Word received = (checks << 32U | data) ^ Word { 1 } << wrong;
    circuit.set_bus("d", 32, received);
    circuit.set_bus("c", 6, received >> 32U);
    ASSERT_EQ(circuit.bus("q", 32), data) << wrong;
  }
}

TEST(LogicGenerators, TheSequentialDesignAccumulatesAndKeepsMovingWithoutInput) {
  Settled circuit(design_with({"logic.circuit=sequential-16"}));
  std::uint16_t sum = 0;
  std::uint16_t shift = 0;
  int flips = 0;
  for (unsigned tick = 0; tick < 400; ++tick) {
    const std::uint16_t x = tick < 200 ? 0 : tick * 40503;
    circuit.set_bus("x", 16, x);
    circuit.tick();
    const std::uint16_t before = std::exchange(sum, sum + (shift ^ x));
    shift = shift << 1U | (~(shift >> 15U ^ before >> 15U ^ before) & 1U);
    ASSERT_EQ(circuit.bus("sum", 16), sum);
    ASSERT_EQ(circuit.bus("shift", 16), shift);
    if (tick >= 100 && tick < 200) flips += std::popcount<std::uint16_t>(sum ^ before);
  }
  EXPECT_GT(flips, 400);
}

class Iscas : public testing::Test {
 protected:
  void SetUp() override {
    if (std::getenv("OLDIRON_DATA") == nullptr) GTEST_SKIP() << "OLDIRON_DATA is not set";
  }
};

TEST_F(Iscas, TheTransformedCircuitsHaveTheirKnownSizesAndDepths) {
  const std::map<std::string, std::pair<std::size_t, unsigned>> known{
      {"c1355", {778, 33}},    {"c1908", {1146, 45}},  {"c6288", {2768, 126}},
      {"c7552", {4605, 50}},   {"s9234", {6686, 62}},  {"s13207", {10047, 66}},
      {"s15850", {11886, 93}}, {"s35932", {21185, 34}}};
  for (const auto& [name, size] : known) {
    const Design design = design_with({"logic.circuit=" + name});
    EXPECT_EQ(std::pair(design.circuit.nodes.size(), design.depth), size) << name;
  }
}

TEST_F(Iscas, BenchLutAndBlifFormsAgree) {
  const auto outputs = [](const std::string& circuit) {
    return Settled(design_with({"logic.circuit=" + circuit})).outputs(300);
  };
  const std::string others = (data_folder() / "netlists/").string();
  EXPECT_THAT(outputs("s27"), testing::AllOf(HasSubstr("01"), HasSubstr("10")));
  EXPECT_EQ(outputs(others + "abc_lut_s27.bench"), outputs("s27"));
  EXPECT_EQ(outputs(others + "lgsynth91_s27.blif"), outputs("s27"));
  EXPECT_EQ(outputs(others + "lgsynth91_C17.blif"), outputs("c17"));
  EXPECT_THAT(outputs(others + "abc_gates_const_c2670.bench"), testing::SizeIs(300 * 140));
}

}  // namespace
}  // namespace oldiron::logic
