// Jobs wander over a torus of servers, each of which serves them in the order of their arrival.
// See docs/labs/simulation.md.

#include <oldiron.h>

#include <algorithm>
#include <oldiron/model.hpp>
#include <oldiron/random.hpp>

using oldiron::pdes::LpId, oldiron::pdes::Time, oldiron::pdes::Random, oldiron::pdes::Setup;

struct Torus {
  static constexpr LpId side = 8;
  static constexpr LpId lps = side * side;
  static constexpr Time stop = 5000;
  static constexpr Time mean_service = 100;
  static constexpr bool ordered_channels = true;

  struct State {
    Random random;
  };
  struct Message {
    std::uint32_t job;
  };

  explicit Torus(const Setup& setup)
      : seed(setup.seed),
        jobs(static_cast<unsigned>(setup.number("model.jobs", 2))),
        grain(static_cast<unsigned long>(setup.number("model.grain", 2000))),
        lookahead(std::clamp(static_cast<Time>(setup.number("model.least", 1)), 1, mean_service)) {}

  static void connect(LpId count, auto link) {
    for (LpId lp = 0; lp < count; ++lp) {
      const LpId row_start = lp - lp % side;
      link(lp, row_start + (lp + 1) % side);
      link(lp, row_start + (lp + side - 1) % side);
      link(lp, (lp + side) % count);
      link(lp, (lp + count - side) % count);
    }
  }

  void start(auto& lp, State& state) const {
    state.random = Random(seed, lp.id());
    for (unsigned i = 0; i < jobs; ++i) lp.send(i % lp.outputs(), 0, Message{lp.id() * jobs + i});
  }

  // Uniform from the lookahead up, with the same mean whatever that is.
  Time service_time(State& state) const {
    return lookahead + static_cast<Time>(state.random.below(2 * (mean_service - lookahead) + 1));
  }

  void serve(auto& lp, State& state, const Message& job, Time service) const {
    oldiron_spin(grain);
    const Time departure = lp.now() + service;
    lp.send(state.random.below(lp.outputs()), departure, job);
    lp.busy_until(departure);
  }

  std::uint64_t seed;
  unsigned jobs;        // for each server
  unsigned long grain;  // clocks of work in an event
  Time lookahead;       // the least service time
};

#ifndef SOLUTION  // Your part.
struct Model : Torus {
  using Torus::Torus;

  struct State : Torus::State {};

  void start(auto& lp, State& state) const { Torus::start(lp, state); }

  void handle(auto& lp, State& state, const Message& job) const {
    serve(lp, state, job, service_time(state));
  }
};
#endif
