#pragma once

// What the builder hands to a logic simulator. The host and the guest both read this file.

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "include/guest/oldiron/setup.hpp"

namespace oldiron::logic {

using NodeId = std::uint32_t;
using Time = std::uint32_t;

// A time and a value in one word, which sorts by time.
using Event = std::uint32_t;
constexpr Event event_at(Time time, bool value) { return time << 1U | Event{value}; }
constexpr Time time_of(Event event) { return event >> 1U; }
constexpr bool value_of(Event event) { return (event & 1U) != 0; }

constexpr unsigned most_ports = 3;
constexpr unsigned most_sinks = 3;
constexpr Time latest_horizon = Time{1} << 29U;
constexpr Time no_window = UINT32_MAX;

// A node that executes at time t changes its output, if at all, at t + delay. An input is a buffer
// whose port 0 is fed by its stimulus. A flip-flop has D on port 0: at a tick it samples the D that
// it held before that time.
struct Node {
  enum class Kind : std::uint8_t { input, gate, flip_flop };

  Kind kind = Kind::gate;
  std::uint8_t table = 0;  // bit (v0 + 2 v1 + 4 v2) is the output; a missing port counts as 0
  std::uint8_t ports = 0;  // those that other nodes drive: none for an input or a constant
  std::uint8_t sinks = 0;
  std::uint8_t port_values = 0;  // in the settled start, port 0 in bit 0
  std::uint8_t output = 0;       // likewise
  std::uint16_t delay = 1;       // at least 1
  std::array<NodeId, most_sinks> sink{};
  std::array<std::uint8_t, most_sinks + 1> sink_port{};  // one more, so that there is no padding
};

struct Stimulus {
  NodeId input = 0;
  std::vector<Event> changes;  // at rising times, each to the other value
};

struct Circuit {
  std::vector<Node> nodes;
  std::vector<Stimulus> stimuli;                // one for each input
  Time tick_period = 1;                         // the clock ticks at 0, tick_period, ...
  std::uint32_t ticks = 0;                      // ... this many times
  Time horizon = 0;                             // no node changes later than this
  Time window = no_window;                      // the paper's moving simulation bound, MSB
  std::map<std::string, std::string> settings;  // the engine's

  std::string encode() const;
  static Circuit decode(std::string_view bytes);
};

inline std::string Circuit::encode() const {
  namespace wire = pdes::wire;
  std::string bytes;
  wire::put_all(bytes, nodes);
  wire::put(bytes, static_cast<std::uint32_t>(stimuli.size()));
  for (const Stimulus& stimulus : stimuli) {
    wire::put(bytes, stimulus.input);
    wire::put_all(bytes, stimulus.changes);
  }
  for (const std::uint32_t word : {tick_period, ticks, horizon, window}) wire::put(bytes, word);
  for (const auto& [key, value] : settings) {
    wire::put_all(bytes, key);
    wire::put_all(bytes, value);
  }
  return bytes;
}

inline Circuit Circuit::decode(std::string_view bytes) {
  namespace wire = pdes::wire;
  Circuit circuit;
  circuit.nodes = wire::take_all<std::vector<Node>>(bytes);
  circuit.stimuli.resize(wire::take<std::uint32_t>(bytes));
  for (Stimulus& stimulus : circuit.stimuli) {
    stimulus.input = wire::take<NodeId>(bytes);
    stimulus.changes = wire::take_all<std::vector<Event>>(bytes);
  }
  for (Time* word : {&circuit.tick_period, &circuit.ticks, &circuit.horizon, &circuit.window}) {
    *word = wire::take<std::uint32_t>(bytes);
  }
  while (!bytes.empty()) {
    const auto key = wire::take_all<std::string>(bytes);
    circuit.settings[key] = wire::take_all<std::string>(bytes);
  }
  return circuit;
}

}  // namespace oldiron::logic
