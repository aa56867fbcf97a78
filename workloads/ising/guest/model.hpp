#pragma once

// Ising spins as LPs. Each holds a square tile of atoms, and copies of the spins round it, which
// its neighbours keep up to date.

#include <oldiron.h>

#include <oldiron/history.hpp>
#include "workloads/ising/guest/rules.hpp"

namespace oldiron::ising {

template <unsigned Block>
class Model {
 public:
  // With a frame of copies.
  static constexpr unsigned row = Block + 2;

  struct State {
    std::array<Atom, std::size_t{Block} * Block> atoms;
    std::array<std::uint8_t, std::size_t{row} * row> is_up;
    std::uint8_t next_atom;
    Time next_on_edge;  // the first update that a neighbour may have to hear of
    pdes::History observed;
  };
  // A spin for the frame, or from the LP itself the time for an update.
  struct Message {
    std::uint16_t place;
    std::uint16_t is_up;
  };
  static constexpr bool interchangeable_ties = false;
  static constexpr bool free_order = true;

  explicit Model(const pdes::Setup& setup) : rules_(setup) {}

  // A flip is stamped just after its update, and is served before an update at that time.
  Time lookahead(pdes::LpId /*lp*/) const { return 1; }
  // The LP's clock waits at its next update, so that is the next event's now().
  Time promise(const State& state) const { return state.next_on_edge + 1 - next_time(state); }

  void start(auto& lp, State& state) const {
    const unsigned tiles = rules_.size / Block;
    for (unsigned atom = 0; atom < state.atoms.size(); ++atom) {
      state.atoms[atom] = rules_.first(lp.id() % tiles * Block + atom % Block,
                                       lp.id() / tiles * Block + atom / Block);
    }
    state.is_up.fill(1);
    find_next(state);
    wait_for_next(lp, state);
  }

  void handle(auto& lp, State& state, const Message& message) const {
    if (lp.input() != itself) {
      state.is_up[message.place] = static_cast<std::uint8_t>(message.is_up);
      return;
    }
    // Only a speculative call comes at another time.
    if (lp.arrival() != next_time(state)) return;
    while (next_time(state) == lp.arrival()) {
      update(lp, state);
      find_next(state);
    }
    wait_for_next(lp, state);
  }

  void report(const State& state, pdes::Sums& sums) const {
    std::uint64_t& up = sums["spins_up"];
    for (unsigned atom = 0; atom < state.atoms.size(); ++atom) up += state.is_up[place_of(atom)];
  }

 private:
  enum Output : std::uint8_t { west, east, north, south, itself };

  static unsigned place_of(unsigned atom) { return (atom / Block + 1) * row + atom % Block + 1; }
  static Time next_time(const State& state) { return state.atoms[state.next_atom].time; }

  void update(auto& lp, State& state) const {
    if (rules_.grain > 0) oldiron_spin(rules_.grain);
    const unsigned atom = state.next_atom;
    const unsigned place = place_of(atom);
    auto& spins = state.is_up;
    const bool is_up =
        rules_.update(state.atoms[atom],
                      spins[place - 1] + spins[place + 1] + spins[place - row] + spins[place + row],
                      state.observed.hash);
    ++state.observed.events;
    if (spins[place] == is_up) return;
    spins[place] = is_up;
    const auto tell = [&](Output output, unsigned its_place) {
      lp.send(output, lp.now() + 1, Message{static_cast<std::uint16_t>(its_place), is_up});
    };
    if (atom % Block == 0) tell(west, place + Block);
    if (atom % Block == Block - 1) tell(east, place - Block);
    if (atom / Block == 0) tell(north, place + Block * row);
    if (atom / Block == Block - 1) tell(south, place - Block * row);
  }

  static void find_next(State& state) {
    Time first = pdes::never;
    Time on_edge = pdes::never;
    for (unsigned atom = 0; atom < state.atoms.size(); ++atom) {
      const Time time = state.atoms[atom].time;
      if (time >= on_edge) continue;
      if ((atom + 1) % Block < 2 || (atom / Block + 1) % Block < 2) on_edge = time;
      if (time >= first) continue;
      first = time;
      state.next_atom = static_cast<std::uint8_t>(atom);
    }
    state.next_on_edge = on_edge;
  }

  static void wait_for_next(auto& lp, const State& state) {
    lp.send(itself, next_time(state), Message{});
    lp.busy_until(next_time(state));
  }

  Rules rules_;
};

}  // namespace oldiron::ising
