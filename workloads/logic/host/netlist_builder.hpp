#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "workloads/logic/host/netlist.hpp"

namespace oldiron::logic {

// The cause, for an error.
std::string too_many_gates();

// Takes gates in any order and joins them by their signals' names. Errors are InputErrors.
class NetlistBuilder {
 public:
  // Until finish(), a gate's inputs are these.
  using Signal = NodeId;

  explicit NetlistBuilder(std::string source) : source_(std::move(source)) {}

  // The line of what follows.
  void at_line(unsigned line) { line_ = line; }
  [[noreturn]] void fail(std::string_view cause) const { fail_at(line_, cause); }

  // Notes that the signal is read, and so must be driven.
  Signal use(std::string_view name);
  Signal define(std::string_view name, Gate gate);
  // A nameless part of the gate `owner`, which is too wide to be one.
  Signal add_part(std::string_view owner, Gate gate);
  void add_output(Signal signal) { outputs_.push_back(signal); }

  // The line where it is first read, or driven, if it is.
  std::optional<unsigned> first_use(std::string_view name) const;
  std::optional<unsigned> definition(std::string_view name) const;
  // Leaves out a gate whose signal nothing reads.
  void remove(std::string_view name);

  Netlist finish() &&;

 private:
  struct Wire {
    std::string name;
    std::optional<unsigned> first_use;
    std::optional<Gate> driver;
  };

  Signal signal_named(std::string_view name);
  void check_size(std::size_t more_inputs);
  [[noreturn]] void fail_at(unsigned line, std::string_view cause) const;

  std::string source_;
  unsigned line_ = 0;
  std::size_t gate_inputs_ = 0;
  std::vector<Wire> wires_;
  std::unordered_map<std::string, Signal> signals_;
  std::vector<Signal> own_;
  std::vector<Signal> parts_;
  std::vector<Signal> outputs_;
};

}  // namespace oldiron::logic
