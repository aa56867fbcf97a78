#include "workloads/logic/host/delays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <random>
#include <unordered_map>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/logic/host/lines.hpp"

namespace oldiron::logic {
namespace {

std::uint16_t parse_delay(std::string_view cell, const Lines& lines) {
  const std::uint32_t delay = parse_whole(cell, UINT16_MAX).value_or(0);
  if (delay == 0) {
    lines.fail(
        fmt::format("a delay is a whole number from 1 to {}, not {}", UINT16_MAX, quote(cell)));
  }
  return static_cast<std::uint16_t>(delay);
}

// Zero stands for a delay that the file does not give.
class DelayRules {
 public:
  explicit DelayRules(const Netlist& netlist) {
    for (NodeId gate = 0; gate < netlist.own_gates; ++gate)
      by_signal_[netlist.gates[gate].name] = 0;
  }

  // Null if the key names nothing.
  std::uint16_t* rule_for(std::string_view key) {
    if (const auto signal = by_signal_.find(key); signal != by_signal_.end())
      return &signal->second;
    if (const std::optional<Gate::Type> type = gate_type_named(key)) return &by_type_[*type];
    return lower_case(key) == "default" ? &by_default_ : nullptr;
  }

  std::uint16_t delay_of(const Gate& gate) {
    for (const std::uint16_t delay : {by_signal_[gate.name], by_type_[gate.type], by_default_}) {
      if (delay != 0) return delay;
    }
    return 1;
  }

 private:
  std::unordered_map<std::string_view, std::uint16_t> by_signal_;
  std::map<Gate::Type, std::uint16_t> by_type_;
  std::uint16_t by_default_ = 0;
};

struct Layout {
  bool delay_is_first = false;
  bool has_further_columns = false;
};

// Passes over the header, if there is one, and a title above it.
Layout read_header(Lines& lines, DelayRules& rules) {
  const auto is_heading = [](std::string_view cell) { return lower_case(cell) == "delay"; };
  Layout layout;
  for (Lines row = lines; row.next_row();) {
    const Words cells = row.cells();
    if (cells.size() == 2 && ((rules.rule_for(cells[0]) != nullptr && parse_number(cells[1])) ||
                              (layout.delay_is_first && parse_number(cells[0])))) {
      break;
    }
    const auto heading = std::ranges::find_if(cells, is_heading);
    if (heading == cells.end() || parse_number(cells.back())) continue;
    // A remark in a rule may speak of a delay too.
    if (cells.size() > 2 && (parse_number(cells[0]) || parse_number(cells[1]))) break;
    layout = {heading == cells.begin(), cells.size() > 2 && heading - cells.begin() < 2};
    lines = row;
    lines.take_as_header();
  }
  return layout;
}

}  // namespace

Delays mixed_delays(const Netlist& netlist, unsigned longest, std::uint64_t seed) {
  // Not the vectors' stream, or the first gates' delays would follow the first vector's bits.
  std::mt19937_64 random(~seed);
  Delays delays(netlist.gates.size());
  for (std::uint16_t& delay : delays) delay = static_cast<std::uint16_t>(1 + random() % longest);
  return delays;
}

Delays read_delays(const Netlist& netlist, const std::filesystem::path& file) {
  const std::string text = read_lines(file);
  DelayRules rules(netlist);
  bool has_rules = false;
  Lines lines(text, file.string());
  const Layout layout = read_header(lines, rules);
  while (lines.next_row()) {
    Words cells = lines.cells();
    // A further number may be the rest of the delay.
    if (layout.has_further_columns && cells.size() > 2 && !parse_number(cells[2])) cells.resize(2);
    if (layout.delay_is_first) std::ranges::reverse(cells);
    if (cells.size() != 2) lines.fail("expected a signal or a gate type, and then its delay");
    std::uint16_t* rule = rules.rule_for(cells[0]);
    if (rule == nullptr) {
      lines.fail(fmt::format("{} is neither a signal of {}, a gate type nor 'default'",
                             quote(cells[0]), netlist.source));
    }
    if (*rule != 0) lines.fail(fmt::format("{} has a delay already", quote(cells[0])));
    *rule = parse_delay(cells[1], lines);
    has_rules = true;
  }
  if (!has_rules) throw InputError(file.string() + ": there is no delay in this file");
  Delays delays(netlist.gates.size(), 1);
  for (NodeId gate = 0; gate < netlist.own_gates; ++gate) {
    delays[gate] = rules.delay_of(netlist.gates[gate]);
  }
  return delays;
}

}  // namespace oldiron::logic
