#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "settings.hpp"

namespace oldiron {

using Value = std::variant<std::int64_t, double, std::string>;

// As a setting or a cell would be written.
std::string to_text(const Value& value);

struct Table {
  std::vector<std::string> columns;
  std::vector<std::vector<Value>> rows;
};

// By dotted name. A number in a name is an index: "caches.3.read_misses".
using Counters = std::map<std::string, std::uint64_t>;

struct CounterDescription {
  std::string name;
  std::string unit;
  std::string meaning;
};

// Of this library, such as "0.2.0". Equal versions have the same timing model.
std::string library_version();

// All that one run measured. Equal inputs give equal records, but for `host_seconds`.
struct Record {
  static constexpr int format = 1;

  std::string machine;
  unsigned procs = 1;
  std::uint64_t seed = 1;
  std::map<std::string, Value> settings;

  std::string program;
  std::vector<std::string> arguments;
  std::string ending;  // exit, fault or max-time
  int exit_status = 0;
  std::string diagnosis;  // why and where, unless the guest ended by itself

  // Of the timed region, or of the whole run if the guest marks none.
  double seconds = 0;
  std::uint64_t instructions = 0;
  Counters counters;

  double whole_run_seconds = 0;
  std::uint64_t whole_run_instructions = 0;
  double host_seconds = 0;

  struct Simulation {
    std::string workload;
    std::string engine;
    bool verified = false;
    double speedup = 0;  // an upper bound, if the run was stopped at its time limit
    double sequential_seconds = 0;
    std::map<std::string, Value> result;
    std::map<std::string, Table> tables;  // in JSON, lists of objects within the result
  };
  // A program in a sweep has one too, without an engine; it is verified if its status is 0.
  std::optional<Simulation> simulation;

  struct Input {
    std::string role;  // program, header, engine, file, stdin or trace; or the setting naming it
    std::string name;
    std::uint64_t bytes = 0;
    std::string digest;
    std::string encoding;  // text or zlib-base64; empty if the contents are not kept
    std::string contents;
  };
  // With the fields above, all that is needed to make the run again: see rerun.hpp.
  struct Origin {
    std::string command;  // run, simulate or replay; empty if the record does not say
    std::string base;     // the built-in machine
    std::optional<double> max_seconds;
    std::vector<std::string> options;  // the compiler's flags, or a trace's format
    std::vector<Input> inputs;
  };
  Origin origin;
  std::string output;  // what a program in a sweep printed, or the start of it

  std::string version = library_version();  // empty in a record of 0.1.0
  std::string guest_compiler;               // as the executable names it; empty without one

  // Plain numbers stay numbers; a quantity is text with its unit.
  void set_settings(const Settings& resolved);
  bool finished() const { return ending == "exit"; }
  bool cut_off() const { return ending == "max-time"; }
};

std::string to_json(const Record& record);
// Both throw InputError. The second takes one record or a list.
Record record_from_json(std::string_view json);
std::vector<Record> records_from_json(std::string_view json);

}  // namespace oldiron
