// Airports with one runway each. A plane lands, turns round, and flies on to any other.

#include <algorithm>
#include <oldiron/model.hpp>
#include <oldiron/random.hpp>

using oldiron::pdes::LpId, oldiron::pdes::Time, oldiron::pdes::Random, oldiron::pdes::Setup,
    oldiron::pdes::Sums;

struct Model {
  static constexpr LpId lps = 64;
  static constexpr Time stop = 20000;    // minutes
  static constexpr Time lookahead = 45;  // the shortest flight

  struct State {
    Random random;
    Time runway_free_at = 0;
    std::uint32_t landings = 0;
    std::uint32_t minutes_circling = 0;
  };

  struct Message {
    std::uint32_t plane;
  };

  explicit Model(const Setup& setup)
      : seed(setup.seed), planes(static_cast<unsigned>(setup.number("model.planes", 8))) {}

  void start(auto& lp, State& state) const {
    state.random = Random(seed, lp.id());
    for (unsigned i = 0; i < planes; ++i) lp.send(lp.id(), i, Message{lp.id() * planes + i});
  }

  void handle(auto& lp, State& state, const Message& arrival) const {
    const Time landing = std::max(lp.now(), state.runway_free_at);
    state.runway_free_at = landing + 10;
    state.minutes_circling += landing - lp.now();
    ++state.landings;
    const Time flight = lookahead + state.random.below(120);
    lp.send(state.random.below(lp.outputs()), landing + 30 + flight, arrival);
  }

  void report(const State& state, Sums& sums) const {
    sums["landings"] += state.landings;
    sums["minutes_circling"] += state.minutes_circling;
  }

  std::uint64_t seed;
  unsigned planes;
};
