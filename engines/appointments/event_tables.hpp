#pragma once

// Tables 1 and 2 of Nicol, Greenberg and Lubachevsky 1992, completed: the paper omits several
// states, and the acceptance of a direct call whose via has already said no.

#include <cstdint>

namespace oldiron::appointments {

enum Answer : std::uint8_t { unknown, yes, no };

enum class Outcome : std::uint8_t { suspend, pass, take_trunk, rerouted, blocked };

struct Action {
  bool send;  // the link's own answer to both others, unless it has done so
  Outcome outcome;
};

constexpr Action call_action(Answer call, Answer via1, Answer via2) {
  const bool preempted = via1 == no || via2 == no;
  if (call == yes) return {!preempted, Outcome::take_trunk};
  if (preempted) return {false, Outcome::blocked};
  return {true, via1 == yes && via2 == yes ? Outcome::rerouted : Outcome::suspend};
}

constexpr Action via_action(Answer call, Answer me, Answer other, bool eager) {
  if (call == yes || other == no) return {false, Outcome::pass};
  if (me == no) return {true, Outcome::pass};
  if (call == unknown) return {eager, Outcome::suspend};
  return {true, other == yes ? Outcome::take_trunk : Outcome::suspend};
}

}  // namespace oldiron::appointments
