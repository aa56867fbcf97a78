#pragma once

// Workloads as the library loads them, and how one is joined to an engine.

#include <optional>
#include <string>

#include "library/simulate/engines.hpp"

namespace oldiron {

// What a workload offers, and the engine's code that runs it.
struct Pairing {
  const Offer* offer;
  const EngineFolder* engine;
};

// The first of the workload's offers that is of a kind that the engine runs, if there is any.
std::optional<Pairing> pairing_of(const Component& workload, const Component& engine);

// Gives a user's model the settings that its file mentions: all, or just this one.
void declare_own_settings(Component& model, const std::optional<std::string>& only = {});

}  // namespace oldiron
