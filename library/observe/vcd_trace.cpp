// A recording as a value change dump. Names of states are GTKWave's string variables.

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "library/observe/trace_file.hpp"

namespace oldiron::observing {
namespace {

enum class Type : std::uint8_t { bit, number, address, real, text };

// Takes changes in any order of time. Of a signal's changes at one time, the last counts.
class Dump {
 public:
  using Signal = std::uint32_t;

  // Scopes come in the order of their first signals.
  Signal declare(const std::string& scope, std::string name, Type type) {
    const auto [entry, is_new] = scope_numbers_.emplace(scope, scopes_.size());
    if (is_new) scopes_.push_back({scope, {}});
    const auto signal = static_cast<Signal>(signals_.size());
    scopes_[entry->second].signals.push_back(signal);
    std::string code;
    for (Signal rest = signal; code.empty() || rest > 0; rest /= code_letters) {
      code += static_cast<char>(first_code_letter + rest % code_letters);
    }
    signals_.push_back({std::move(name), code, type});
    return signal;
  }

  void set(Signal signal, Picoseconds time, std::uint64_t value) {
    changes_.push_back({time, changes_.size(), value, signal});
  }
  void set_real(Signal signal, Picoseconds time, double value) {
    if (std::isfinite(value)) set(signal, time, std::bit_cast<std::uint64_t>(value));
  }
  void set_text(Signal signal, Picoseconds time, const std::string& text) {
    const auto [entry, is_new] = text_numbers_.try_emplace(text, texts_.size());
    if (is_new) texts_.push_back(text);
    set(signal, time, entry->second);
  }
  void pulse(Signal signal, Picoseconds time, Picoseconds end) {
    set(signal, time, 1);
    set(signal, end, 0);
  }

  void write_declarations(CappedText& out) const {
    constexpr std::array types{"wire 1", "integer 32", "wire 32", "real 64", "string 1"};
    for (const auto& [scope, signals] : scopes_) {
      out.add("$scope module {} $end\n", scope);
      for (const Signal signal : signals) {
        const auto& [name, code, type] = signals_[signal];
        out.add("$var {} {} {} $end\n", types[static_cast<std::size_t>(type)], code, name);
      }
      out.add("$upscope $end\n");
    }
  }

  void write_changes(Picoseconds from, Picoseconds until, CappedText& out) {
    std::ranges::sort(changes_, {}, [](const Change& change) {
      return std::tuple(change.time, change.signal, change.serial);
    });
    std::vector<std::uint64_t> values(signals_.size());
    auto change = changes_.begin();
    for (; change != changes_.end() && change->time == from; ++change) {
      values[change->signal] = change->value;
    }
    out.add("#{}\n$dumpvars\n", from);
    for (Signal signal = 0; signal < values.size(); ++signal) write(signal, values[signal], out);
    out.add("$end\n");
    Picoseconds now = from;
    for (; change != changes_.end(); ++change) {
      const auto next = change + 1;
      const bool is_overridden =
          next != changes_.end() && next->time == change->time && next->signal == change->signal;
      if (is_overridden || values[change->signal] == change->value) continue;
      if (std::exchange(now, change->time) != change->time) out.add("#{}\n", now);
      values[change->signal] = change->value;
      write(change->signal, change->value, out);
    }
    if (until > now) out.add("#{}\n", until);
  }

 private:
  // Without # and $, which begin times and commands.
  static constexpr Signal first_code_letter = '%';
  static constexpr Signal code_letters = '~' - first_code_letter + 1;

  struct Scope {
    std::string name;
    std::vector<Signal> signals;
  };
  struct Variable {
    std::string name;
    std::string code;
    Type type;
  };
  struct Change {
    Picoseconds time;
    std::size_t serial;
    std::uint64_t value;
    Signal signal;
  };

  void write(Signal signal, std::uint64_t value, CappedText& out) const {
    const std::string& code = signals_[signal].code;
    switch (signals_[signal].type) {
      case Type::bit: out.add("{}{}\n", value, code); break;
      case Type::real: out.add("r{} {}\n", std::bit_cast<double>(value), code); break;
      case Type::text: out.add("s{} {}\n", texts_[value], code); break;
      default: out.add("b{:b} {}\n", static_cast<std::uint32_t>(value), code);
    }
  }

  std::vector<Scope> scopes_;
  std::map<std::string, std::size_t> scope_numbers_;
  std::vector<Variable> signals_;
  std::vector<Change> changes_;
  std::vector<std::string> texts_{"none"};
  std::map<std::string, std::uint64_t> text_numbers_;
};

using Signals = std::vector<Dump::Signal>;

class VcdTrace {
 public:
  VcdTrace(const Recording& recording, const Lanes& lanes)
      : recording_(recording), scopes_(lanes.processors) {
    for (std::string& scope : scopes_) std::ranges::replace(scope, ' ', '_');
    add_processors(lanes.network.has_value());
    if (lanes.network) add_messages();
    add_links();
    if (lanes.bus) add_bus();
    if (lanes.has_array) add_array();
    if (!recording.progress.empty()) add_progress();
  }

  Dump dump;

 private:
  Signals for_each_processor(const std::string& name, Type type) {
    Signals signals;
    for (const std::string& scope : scopes_) signals.push_back(dump.declare(scope, name, type));
    return signals;
  }

  void add_processors(bool has_kernel) {
    const Signals activities = for_each_processor("activity", Type::text);
    const std::array pauses{for_each_processor("stall", Type::bit),
                            has_kernel ? for_each_processor("kernel", Type::bit) : Signals{}};
    for (const auto& [time, processor, kind] : recording_.activities) {
      dump.set_text(activities[processor], time, activity_names[kind]);
    }
    for (const timeline::Pause& pause : recording_.pauses) {
      dump.pulse(pauses[pause.kind].at(pause.processor), pause.time, pause.end);
    }
  }

  void add_messages() {
    const Signals sent = for_each_processor("sent", Type::number);
    const Signals sent_bytes = for_each_processor("sent_bytes", Type::number);
    const Signals destinations = for_each_processor("destination", Type::number);
    const Signals arrived = for_each_processor("arrived", Type::number);
    const Signals sources = for_each_processor("source", Type::number);
    std::vector<std::uint64_t> counts(scopes_.size());
    std::vector<std::uint64_t> bytes(scopes_.size());
    std::vector<std::tuple<Picoseconds, unsigned, unsigned>> arrivals;
    for (const timeline::Message& message : recording_.messages) {
      const unsigned node = message.source;
      dump.set(sent[node], message.time, ++counts[node]);
      dump.set(sent_bytes[node], message.time, bytes[node] += message.bytes);
      dump.set(destinations[node], message.time, message.destination);
      if (message.end <= recording_.until) {
        arrivals.emplace_back(message.end, message.destination, node);
      }
    }
    std::ranges::sort(arrivals);
    std::ranges::fill(counts, 0);
    for (const auto& [time, node, source] : arrivals) {
      dump.set(arrived[node], time, ++counts[node]);
      dump.set(sources[node], time, source);
    }
  }

  void add_links() {
    std::map<std::pair<unsigned, unsigned>, Dump::Signal> links;
    for (const timeline::LinkUse& use : recording_.link_uses) links[{use.from, use.to}] = 0;
    for (auto& [ends, signal] : links) {
      signal = dump.declare(scopes_[ends.first], fmt::format("link_to_{}", ends.second), Type::bit);
    }
    for (const timeline::LinkUse& use : recording_.link_uses) {
      dump.pulse(links[{use.from, use.to}], use.time, use.end);
    }
  }

  void add_bus() {
    const auto transactions = dump.declare("bus", "transactions", Type::number);
    const auto master = dump.declare("bus", "master", Type::number);
    const auto kind = dump.declare("bus", "kind", Type::text);
    const auto address = dump.declare("bus", "address", Type::address);
    const auto supplied = dump.declare("bus", "supplied_by_cache", Type::bit);
    const auto states = dump.declare("bus", "line_states", Type::text);
    std::uint64_t count = 0;
    for (const timeline::BusTransaction& done : recording_.transactions) {
      dump.set(transactions, done.time, ++count);
      dump.set(master, done.time, done.master);
      dump.set_text(kind, done.time, transaction_names[done.kind]);
      dump.set(address, done.time, done.address);
      dump.set(supplied, done.time, done.supplied_by_cache ? 1 : 0);
      dump.set_text(states, done.time, done.after);
    }
  }

  void add_array() {
    const auto instructions = dump.declare("array", "instructions", Type::number);
    const auto instruction = dump.declare("array", "instruction", Type::text);
    const auto active = dump.declare("array", "active", Type::number);
    const auto processors = dump.declare("array", "processors", Type::number);
    const auto messages = dump.declare("array", "router_messages", Type::number);
    const auto cycles = dump.declare("array", "petit_cycles", Type::number);
    std::uint64_t count = 0;
    for (const timeline::ArrayStep& step : recording_.array_steps) {
      dump.set(instructions, step.time, ++count);
      dump.set_text(instruction, step.time, step.name);
      dump.set(active, step.time, step.active);
      dump.set(processors, step.time, step.processors);
      dump.set(messages, step.time, step.messages);
      dump.set(cycles, step.time, step.petit_cycles);
      for (const auto signal : {instruction, messages, cycles}) dump.set(signal, step.end, 0);
    }
  }

  void add_progress() {
    const auto gvt = dump.declare("simulation", "gvt", Type::real);
    const Signals virtual_times = for_each_processor("virtual_time", Type::real);
    const Signals lps = for_each_processor("lp", Type::number);
    const Signals rollbacks = for_each_processor("rollbacks", Type::number);
    std::vector<std::uint64_t> counts(scopes_.size());
    for (const auto& [time, processor, lp, virtual_time, kind] : recording_.progress) {
      if (kind == timeline::Progress::gvt) {
        dump.set_real(gvt, time, virtual_time);
        continue;
      }
      dump.set_real(virtual_times.at(processor), time, virtual_time);
      dump.set(lps[processor], time, lp);
      if (kind == timeline::Progress::rollback) {
        dump.set(rollbacks[processor], time, ++counts[processor]);
      }
    }
  }

  const Recording& recording_;
  std::vector<std::string> scopes_;  // of the processors
};

}  // namespace

void write_vcd(const Recording& recording, const RunRequest& request, CappedText& out) {
  VcdTrace trace(recording, lanes_of(request));
  out.add("$version oldiron $end\n");
  if (recording.cut_short) out.add("$comment {} $end\n", cut_notice(recording));
  out.add("$timescale 1ps $end\n$scope module {} $end\n", request.machine.base);
  trace.dump.write_declarations(out);
  out.add("$upscope $end\n$enddefinitions $end\n");
  trace.dump.write_changes(recording.from, recording.until, out);
}

}  // namespace oldiron::observing
