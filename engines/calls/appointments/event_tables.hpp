#pragma once

// Tables 1 and 2 of Nicol, Greenberg and Lubachevsky 1992, completed: the paper omits several
// states, and the acceptance of a direct call whose via has already said no.

#include <cstdint>

namespace oldiron::appointments {

enum Answer : std::uint8_t { unknown, yes, no };

enum class Resolution : std::uint8_t { suspend, pass, take_trunk, rerouted, blocked };
using Outcome [[deprecated("use Resolution")]] = Resolution;

struct Action {
  bool send;  // the link's own answer to both others, unless it has done so
  Resolution outcome;
};

constexpr Action call_action(Answer call, Answer via1, Answer via2) {
  const bool preempted = via1 == no || via2 == no;
  if (call == yes) return {!preempted, Resolution::take_trunk};
  if (preempted) return {false, Resolution::blocked};
  return {true, via1 == yes && via2 == yes ? Resolution::rerouted : Resolution::suspend};
}

constexpr Action via_action(Answer call, Answer me, Answer other, bool eager) {
  if (call == yes || other == no) return {false, Resolution::pass};
  if (me == no) return {true, Resolution::pass};
  if (call == unknown) return {eager, Resolution::suspend};
  return {true, other == yes ? Resolution::take_trunk : Resolution::suspend};
}

}  // namespace oldiron::appointments
