#pragma once

// The memory layout of Chung 1996, section 3.1: one gate in each of the CM-2's processors, with a
// circular queue for each of its ports.

#include <cm/paris.h>

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "workloads/logic/guest/circuit.hpp"

namespace oldiron::simd {

using Field = CM_field_id_t;
using logic::Node;
using logic::Time;

inline Field field_of(unsigned bits) { return CM_allocate_heap_field(bits); }

// Keeps the processors in which the last comparison held.
inline void where_it_holds() { CM_logand_context_with_test(); }

// A logic::Event, and above it a bit that says that there is one.
struct EventField {
  explicit EventField(unsigned time_bits)
      : whole(field_of(time_bits + 2)),
        value(whole),
        time(CM_add_offset_to_field_id(whole, 1)),
        is_event(CM_add_offset_to_field_id(time, static_cast<int>(time_bits))) {}

  Field whole;
  Field value;
  Field time;
  Field is_event;
};

struct Port {
  Field is_driven;    // by another gate
  Field signal;       // its value at the gate's LVT
  EventField buffer;  // the last message to arrive
  EventField head;    // the first event that is not processed, or one stamped `never`
  Field queue;
  // Indices into the queue, which wrap round. `next` is the paper's SimPtr.
  Field front;
  Field next;
  Field rear;
  // Whether each of a gate's sinks is this port of its successor.
  std::array<Field, logic::most_sinks> is_sink;
  std::array<bool, logic::most_sinks> any_is_sink;
};

class GateFields {
 public:
  // Starts the machine, and loads the settled circuit.
  explicit GateFields(const logic::Circuit& circuit)
      : nodes(circuit.nodes),
        processors(attach(nodes.size())),
        address_bits(static_cast<unsigned>(std::countr_zero(processors))),
        longest_delay(nodes.empty() ? 1 : std::ranges::max(nodes, {}, &Node::delay).delay),
        time_bits(std::bit_width(circuit.horizon + 3 * longest_delay + 4)),
        never((Time{1} << time_bits) - longest_delay - 2) {
    for (unsigned sink = 0; sink < logic::most_sinks; ++sink) {
      successors[sink] = load(address_bits, [&](const Node& node) { return node.sink[sink]; });
    }
    unsigned port_count = 1;
    for (const Node& node : nodes) port_count = std::max<unsigned>(port_count, node.ports);
    // Queues cannot grow, so they get all the memory but for an engine's own fields.
    constexpr unsigned other_bits = 1024;
    const unsigned words =
        (CM_available_memory() - std::min(CM_available_memory(), other_bits)) / 32;
    capacity = std::bit_floor(std::max(words / port_count, 8U));
    index_bits = static_cast<unsigned>(std::countr_zero(capacity));
    for (unsigned port = 0; port < port_count; ++port) add_port(port);
  }

  // A new field, with a value for each gate.
  template <class ValueOf>
  Field load(unsigned bits, ValueOf value_of) const {
    std::vector<std::uint32_t> values(nodes.size());
    std::ranges::transform(nodes, values.begin(), value_of);
    const Field field = field_of(bits);
    write(field, bits, values);
    return field;
  }

  // Both for the first processors.
  static void write(Field field, unsigned bits, const std::vector<std::uint32_t>& values) {
    const unsigned zero = 0;
    const unsigned count = values.size();
    CM_u_write_to_news_array_1L(values.data(), &zero, &zero, &count, &zero, field, bits, 1, &count,
                                CM_32_bit);
  }
  static std::vector<std::uint32_t> read(Field field, unsigned bits, unsigned count) {
    const unsigned zero = 0;
    std::vector<std::uint32_t> values(count);
    CM_u_read_from_news_array_1L(values.data(), &zero, &zero, &count, &zero, field, bits, 1, &count,
                                 CM_32_bit);
    return values;
  }

  unsigned event_bits() const { return time_bits + 1; }
  void fetch(const EventField& event, const Port& port, Field index) const {
    CM_aref32_2L(event.whole, port.queue, index, event_bits(), index_bits, capacity);
  }
  void store(const EventField& event, const Port& port, Field index) const {
    CM_aset32_2L(event.whole, port.queue, index, event_bits(), index_bits, capacity);
  }

  // In the selected gates, of which it keeps only some.
  void append(const Port& port, const EventField& event) const {
    store(event, port, port.rear);
    CM_u_add_constant_2_1L(port.rear, 1, index_bits);
    CM_u_le_1L(event.time, port.head.time, time_bits);
    where_it_holds();
    CM_u_move_1L(port.head.whole, event.whole, event_bits());
  }

  const std::vector<Node>& nodes;
  const unsigned processors;
  const unsigned address_bits;
  const unsigned longest_delay;
  const unsigned time_bits;
  const Time never;  // later than any event, with room to add a delay
  unsigned capacity = 0;
  unsigned index_bits = 0;

  const Field in_use = load(1, [](const Node&) { return 1; });
  const Field is_flip_flop =
      load(1, [](const Node& node) { return node.kind == Node::Kind::flip_flop; });
  const Field is_gate =
      load(1, [](const Node& node) { return node.kind != Node::Kind::flip_flop; });
  const Field table = load(8, [](const Node& node) { return node.table; });
  const Field signals = load(logic::most_ports, [](const Node& node) { return node.port_values; });
  const Field output = load(1, [](const Node& node) { return node.output; });
  const Field delay = load(time_bits, [](const Node& node) { return node.delay; });
  const Field lvt = field_of(time_bits);
  const Field active = field_of(1);     // executes in this cycle
  const Field sending = field_of(1);    // has a message in this cycle
  const EventField message{time_bits};  // the last that it sent
  std::array<Field, logic::most_sinks> successors{};
  std::vector<Port> ports;

 private:
  static unsigned attach(std::size_t gates) {
    CM_init();
    const unsigned side = std::max<unsigned>(CM_physical_processors_limit, std::bit_ceil(gates));
    CM_set_vp_set(CM_allocate_vp_set(CM_create_geometry(&side, 1)));
    return side;
  }

  void add_port(unsigned number) {
    Port port{.is_driven = load(1, [&](const Node& node) { return number < node.ports; }),
              .signal = CM_add_offset_to_field_id(signals, static_cast<int>(number)),
              .buffer = EventField(time_bits),
              .head = EventField(time_bits),
              .queue = field_of(32 * capacity),
              .front = field_of(index_bits),
              .next = field_of(index_bits),
              .rear = field_of(index_bits),
              .is_sink = {},
              .any_is_sink = {}};
    for (unsigned sink = 0; sink < logic::most_sinks; ++sink) {
      const auto is_sink = [&](const Node& node) {
        return sink < node.sinks && node.sink_port[sink] == number;
      };
      port.is_sink[sink] = load(1, is_sink);
      port.any_is_sink[sink] = std::ranges::any_of(nodes, is_sink);
    }
    CM_load_context(in_use);
    CM_u_move_constant_1L(port.head.time, never, time_bits);
    ports.push_back(port);
  }
};

}  // namespace oldiron::simd
