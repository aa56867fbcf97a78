// The ISCAS format, with what Berkeley ABC and others have added to it.

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <span>

#include "base/text.hpp"
#include "workloads/logic/host/lines.hpp"
#include "workloads/logic/host/netlist_builder.hpp"
#include "workloads/logic/host/readers.hpp"

namespace oldiron::logic {
namespace {

using Signal = NetlistBuilder::Signal;
using Type = Gate::Type;

constexpr std::size_t widest_lut = 16;
constexpr std::uint8_t multiplexer_table = 0b1110'0100;  // of (select, if 0, if 1)

// "LUT 0x8 (a, b)", whose head has two words.
struct Call {
  Words head;
  Words arguments;
};

// Makes gates of a truth table of any width by Shannon expansion, sharing equal halves.
class LutExpander {
 public:
  LutExpander(NetlistBuilder& builder, std::string_view name, std::vector<Signal> inputs)
      : builder_(builder), name_(name), inputs_(std::move(inputs)) {}

  // `rows` has a '0' or '1' for each value of the first `width` inputs.
  Gate gate_for(std::string_view rows, std::size_t width) {
    if (width <= most_ports) {
      Gate gate{.type = Type::table, .inputs = inputs_};
      gate.inputs.resize(width);
      for (std::size_t row = 0; row < rows.size(); ++row) gate.table |= (rows[row] - '0') << row;
      return gate;
    }
    const std::string_view low = rows.substr(0, rows.size() / 2);
    const std::string_view high = rows.substr(rows.size() / 2);
    if (low == high) return gate_for(low, width - 1);
    return {.type = Type::table,
            .inputs = {inputs_[width - 1], part_for(low, width - 1), part_for(high, width - 1)},
            .table = multiplexer_table};
  }

 private:
  Signal part_for(std::string_view rows, std::size_t width) {
    if (const auto known = parts_.find(rows); known != parts_.end()) return known->second;
    const Signal part = builder_.add_part(name_, gate_for(rows, width));
    return parts_[rows] = part;
  }

  NetlistBuilder& builder_;
  std::string_view name_;
  std::vector<Signal> inputs_;
  std::map<std::string_view, Signal> parts_;
};

class BenchReader {
 public:
  BenchReader(std::string_view text, const std::string& file)
      : lines_(text, file), builder_(file) {}

  Netlist read() && {
    while (lines_.next()) {
      builder_.at_line(lines_.number());
      read_statement(lines_.text());
    }
    for (const char* rail : {"gnd", "GND", "vdd", "VDD"}) {
      const std::optional<unsigned> used = builder_.first_use(rail);
      if (!used || builder_.definition(rail)) continue;
      builder_.at_line(*used);
      builder_.define(rail, constant(lower_case(rail)));
    }
    return std::move(builder_).finish();
  }

 private:
  static Gate constant(std::string_view rail) {
    return {.type = Type::table, .table = static_cast<std::uint8_t>(rail == "vdd")};
  }

  void read_statement(std::string_view text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string_view::npos) {
      read_declaration(parse_call(text));
      return;
    }
    const Words names = words_of(text.substr(0, equals));
    if (names.size() != 1) lines_.fail("a gate needs one name before its '='");
    builder_.define(names[0], gate_for(names[0], parse_call(text.substr(equals + 1))));
  }

  Call parse_call(std::string_view text) const {
    const std::size_t open = text.find('(');
    if (open == std::string_view::npos) return {words_of(text)};
    const std::size_t close = text.rfind(')');
    if (close == std::string_view::npos || close < open) lines_.fail("a '(' is never closed");
    if (const Words rest = words_of(text.substr(close + 1), " \t;"); !rest.empty()) {
      lines_.fail(fmt::format("{} follows the closing bracket", quote(rest[0])));
    }
    return {words_of(text.substr(0, open)),
            words_of(text.substr(open + 1, close - open - 1), " \t,")};
  }

  void read_declaration(const Call& call) {
    const std::string keyword = call.head.size() == 1 ? lower_case(call.head[0]) : "";
    if ((keyword != "input" && keyword != "output") || call.arguments.empty()) {
      lines_.fail(fmt::format("expected INPUT(name), OUTPUT(name) or name = GATE(inputs), not {}",
                              quote(lines_.text().substr(0, 60))));
    }
    for (const std::string_view name : call.arguments) {
      if (keyword == "input") {
        builder_.define(name, {.type = Type::input});
      } else {
        builder_.add_output(builder_.use(name));
      }
    }
  }

  Gate gate_for(std::string_view name, const Call& call) {
    if (call.head.empty()) lines_.fail("a gate needs its type after the '='");
    const std::string kind = lower_case(call.head[0]);
    if (kind == "lut") return lut(name, call);
    const std::optional<Type> type = gate_type_named(kind);
    const bool is_rail = kind == "gnd" || kind == "vdd";
    if ((!type || type == Type::input) && !is_rail && kind != "mux") {
      lines_.fail(unknown_name("gate", call.head[0],
                               {"AND", "NAND", "OR", "NOR", "XOR", "XNOR", "NOT", "BUF", "MUX",
                                "LUT", "DFF", "DFFRSE", "gnd", "vdd"}));
    }
    if (call.head.size() > 1) {
      lines_.fail(fmt::format("expected '(' after {}, not {}", call.head[0], quote(call.head[1])));
    }
    if (is_rail) {
      expect_inputs(call, 0);
      return constant(kind);
    }
    if (kind == "mux") {
      expect_inputs(call, 3);
      return {.type = Type::table, .inputs = use(call.arguments), .table = multiplexer_table};
    }
    if (kind == "dffrse") return flip_flop_with_controls(call);
    if (type == Type::flip_flop || type == Type::buffer || type == Type::inverter) {
      expect_inputs(call, 1);
    }
    if (call.arguments.empty()) lines_.fail(fmt::format("{} has no inputs", call.head[0]));
    return {.type = *type, .inputs = use(call.arguments)};
  }

  // ABC ties all four controls to gnd. What they would do otherwise, its files do not say.
  Gate flip_flop_with_controls(const Call& call) {
    expect_inputs(call, 5);
    for (const std::string_view control : std::span(call.arguments).subspan(1)) {
      if (lower_case(control) == "gnd") continue;
      lines_.fail(
          fmt::format("DFFRSE's set, reset and enable must all be gnd, not {}: build them from "
                      "gates in front of a DFF",
                      quote(control)));
    }
    return {.type = Type::flip_flop, .inputs = {builder_.use(call.arguments[0])}};
  }

  Gate lut(std::string_view name, const Call& call) {
    const std::size_t width = call.arguments.size();
    if (width > widest_lut) {
      lines_.fail(fmt::format("a LUT takes at most {} inputs, not {}", widest_lut, width));
    }
    const std::string digits = call.head.size() == 2 ? lower_case(call.head[1]) : "";
    if (digits.size() < 3 || !digits.starts_with("0x") ||
        digits.find_first_not_of("0123456789abcdef", 2) != std::string::npos) {
      lines_.fail("a LUT needs its table in hexadecimal, as in LUT 0x8 (a, b)");
    }
    std::string rows;
    for (std::size_t at = digits.size() - 1; at >= 2; --at) {
      unsigned digit = 0;
      std::from_chars(&digits[at], &digits[at] + 1, digit, 16);
      for (unsigned bit = 0; bit < 4; ++bit) rows += (digit >> bit & 1U) != 0 ? '1' : '0';
    }
    if (rows.find('1', std::size_t{1} << width) != std::string::npos) {
      lines_.fail(fmt::format("the LUT's table is too long for {} inputs", width));
    }
    rows.resize(std::size_t{1} << width, '0');
    return LutExpander(builder_, name, use(call.arguments)).gate_for(rows, width);
  }

  void expect_inputs(const Call& call, std::size_t count) const {
    if (call.arguments.size() == count) return;
    lines_.fail(fmt::format("{} takes {} input{}, not {}", call.head[0], count,
                            count == 1 ? "" : "s", call.arguments.size()));
  }

  std::vector<Signal> use(const Words& names) {
    std::vector<Signal> signals;
    signals.reserve(names.size());
    for (const std::string_view name : names) signals.push_back(builder_.use(name));
    return signals;
  }

  Lines lines_;
  NetlistBuilder builder_;
};

}  // namespace

Netlist parse_bench(std::string_view text, const std::string& file) {
  return BenchReader(text, file).read();
}

}  // namespace oldiron::logic
