#pragma once

#include "engines/logic/common/gate_fields.hpp"

namespace oldiron::simd {

// Puts the primary inputs' changes into the queues of their ports 0, as many as there is room for.
class Stimuli {
 public:
  Stimuli(const GateFields& gates, const logic::Circuit& circuit)
      : gates_(gates), stimuli_(circuit.stimuli), loaded_(stimuli_.size()) {
    for (const logic::Stimulus& stimulus : stimuli_) span_ = std::max(span_, stimulus.input + 1);
    top_up();
  }

  // An input takes one change a cycle, so this is soon enough.
  bool are_due(std::uint64_t cycle) const {
    return !complete_ && cycle % (gates_.capacity / 2) == 0;
  }

  void top_up() {
    const Port& port = gates_.ports[0];
    const std::vector<std::uint32_t> next = GateFields::read(port.next, gates_.index_bits, span_);
    for (bool more = true; more;) {
      more = false;
      complete_ = true;
      std::vector<std::uint32_t> events(span_);
      std::vector<std::uint32_t> has_event(span_);
      for (std::size_t i = 0; i < stimuli_.size(); ++i) {
        const auto& [input, changes] = stimuli_[i];
        if (loaded_[i] == changes.size()) continue;
        complete_ = false;
        if ((loaded_[i] + 1) % gates_.capacity == next[input]) continue;
        events[input] = changes[loaded_[i]++];
        has_event[input] = more = true;
      }
      GateFields::write(change_.whole, gates_.event_bits(), events);
      GateFields::write(change_.is_event, 1, has_event);
      CM_load_context(change_.is_event);
      gates_.append(port, change_);
    }
  }

 private:
  const GateFields& gates_;
  const std::vector<logic::Stimulus>& stimuli_;
  std::vector<std::size_t> loaded_;
  logic::NodeId span_ = 0;  // the inputs lie among this many first processors
  bool complete_ = false;
  const EventField change_{gates_.time_bits};
};

}  // namespace oldiron::simd
