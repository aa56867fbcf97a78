#include "workloads/logic/host/vcd.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <unordered_set>

namespace oldiron::logic {
namespace {

constexpr std::size_t bytes_a_write = 1U << 16U;

// Of the printable characters after '$', so that no code reads as a keyword.
void append_code(std::string& text, NodeId signal) {
  constexpr unsigned letters = '~' - '$';
  do {
    text += static_cast<char>('%' + signal % letters);
    signal /= letters;
  } while (signal != 0);
}

// Viewers give dots, brackets and dollars a meaning. A last [3] stays, as it means the same to
// them.
std::string safe_name(std::string name) {
  const std::size_t open = name.find_last_not_of("0123456789", name.size() - 2);
  const bool is_bit = name.ends_with(']') && open != std::string::npos && open > 0 &&
                      open + 2 < name.size() && name[open] == '[';
  std::replace_if(
      name.begin(), is_bit ? name.begin() + static_cast<std::ptrdiff_t>(open) : name.end(),
      [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return name;
}

// The signals' names and then the clock's, all different. A name that is safe already stays.
std::vector<std::string> safe_names(const Netlist& netlist) {
  std::vector<std::string> names;
  for (NodeId gate = 0; gate < netlist.own_gates; ++gate) names.push_back(netlist.gates[gate].name);
  std::unordered_set<std::string> taken(names.begin(), names.end());
  const auto unused = [&](const std::string& wanted) {
    std::string name = wanted;
    for (unsigned copy = 2; !taken.insert(name).second; ++copy) {
      name = wanted;
      name.insert(std::min(name.find('['), name.size()), fmt::format("_{}", copy));
    }
    return name;
  };
  for (std::string& name : names) {
    if (const std::string safe = safe_name(name); safe != name) name = unused(safe);
  }
  names.push_back(unused("clock"));
  return names;
}

}  // namespace

VcdWriter::VcdWriter(const Design& design, StreamedFile& file)
    : design_(design), file_(file), clock_(design.netlist.own_gates) {
  write_header();
}

void VcdWriter::write_header() {
  const Circuit& circuit = design_.circuit;
  const std::vector<std::string> names = safe_names(design_.netlist);
  text_ = fmt::format("$version oldiron $end\n$timescale 1ns $end\n$scope module {} $end\n",
                      safe_name(std::filesystem::path(design_.netlist.source).stem().string()));
  for (NodeId signal = 0; signal < clock_ + (circuit.ticks > 0 ? 1 : 0); ++signal) {
    // A clock that ticks at every time has none at which to fall.
    text_ += signal == clock_ && circuit.tick_period == 1 ? "$var event 1 " : "$var wire 1 ";
    append_code(text_, signal);
    text_ += fmt::format(" {} $end\n", names[signal]);
  }
  text_ += "$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\n";
  for (NodeId signal = 0; signal < clock_; ++signal) {
    write_value(signal, circuit.nodes[signal].output != 0);
  }
  write_clock_until(0);
  text_ += "$end\n";
}

void VcdWriter::write(std::vector<Entry>& changes) {
  std::erase_if(changes, [&](const Entry& change) { return change.node >= clock_; });
  std::ranges::sort(changes, {}, [](const Entry& change) {
    return std::uint64_t{time_of(change.event)} << 32U | change.node;
  });
  for (const Entry& change : changes) {
    write_clock_until(time_of(change.event));
    write_change(time_of(change.event), change.node, value_of(change.event));
  }
}

void VcdWriter::finish() {
  write_clock_until(UINT32_MAX);
  // Viewers stop at the last time, and would give the last values no width.
  text_ += fmt::format("#{}\n", std::max(now_, design_.circuit.horizon) + 1);
  file_.write(text_);
}

void VcdWriter::write_clock_until(Time time) {
  const Circuit& circuit = design_.circuit;
  for (; clock_edges_ < 2 * std::uint64_t{circuit.ticks}; ++clock_edges_) {
    const auto edge = static_cast<Time>(clock_edges_ * circuit.tick_period / 2);
    if (edge > time) return;
    const bool rises = clock_edges_ % 2 == 0;
    if (rises || circuit.tick_period > 1) write_change(edge, clock_, rises);
  }
}

void VcdWriter::write_change(Time time, NodeId signal, bool value) {
  if (time != now_) fmt::format_to(std::back_inserter(text_), "#{}\n", time);
  now_ = time;
  write_value(signal, value);
  if (text_.size() >= bytes_a_write) {
    file_.write(text_);
    text_.clear();
  }
}

void VcdWriter::write_value(NodeId signal, bool value) {
  text_ += value ? '1' : '0';
  append_code(text_, signal);
  text_ += '\n';
}

}  // namespace oldiron::logic
