#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace oldiron::test {

// Readers of the two trace formats, which share nothing with the writers. They throw
// std::runtime_error at whatever a viewer could not take.

struct ValueChangeDump {
  struct Change {
    std::uint64_t time;
    std::string value;  // without the letter of its type
  };
  explicit ValueChangeDump(const std::string& text);

  // Signals are named "scope.name", below the outermost scope.
  std::uint64_t last_number(const std::string& signal) const;
  std::uint64_t time_at(const std::string& signal, const std::string& value) const;

  std::map<std::string, std::vector<Change>> signals;
  std::string comment;
  std::uint64_t from = 0;
  std::uint64_t until = 0;
};

struct ChromeTrace {
  struct Slice {
    std::string track;
    std::string name;
    std::int64_t start_ns;
    std::int64_t end_ns;
    std::map<std::string, std::string> arguments;
  };
  // The slices to which its ends are bound.
  struct Arrow {
    Slice tail;
    Slice head;
  };
  // Slices must nest, and every arrow must have two ends, each on a slice.
  explicit ChromeTrace(const std::string& text);

  // An empty string matches anything.
  std::vector<Slice> find(const std::string& track, const std::string& name) const;

  std::vector<Slice> slices;
  std::vector<Arrow> arrows;
  std::vector<std::string> instants;
  std::int64_t from_ns = 0;
  std::int64_t until_ns = 0;
  bool cut_short = false;
};

}  // namespace oldiron::test
