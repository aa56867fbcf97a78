#pragma once

// Fujimoto's parallel hold model: each event sends one message, to its own LP or to any other.

#include <oldiron.h>

#include <cmath>
#include <oldiron/model.hpp>
#include <oldiron/random.hpp>

namespace oldiron::phold {

class Model {
 public:
  struct State {
    pdes::Random random;
    std::uint32_t remote_sends = 0;
  };
  struct Message {};
  static constexpr bool interchangeable_ties = true;
  static constexpr bool any_to_any = true;

  explicit Model(const pdes::Setup& setup)
      : seed_(setup.seed),
        population_(static_cast<unsigned>(setup.number("phold.population"))),
        remote_below_(static_cast<std::uint32_t>(setup.number("phold.remote") * 0x1p31)),
        lookahead_(static_cast<pdes::Time>(setup.number("phold.lookahead"))),
        mean_(setup.number("phold.mean")),
        grain_(static_cast<unsigned long>(setup.number("phold.grain"))) {}

  pdes::Time lookahead(pdes::LpId /*lp*/) const { return lookahead_; }

  void start(auto& lp, State& state) const {
    state.random = pdes::Random(seed_, lp.id());
    for (unsigned sent = 0; sent < population_; ++sent)
      lp.send(lp.id(), increment(state.random), Message{});
  }

  void handle(auto& lp, State& state, const Message& message) const {
    if (grain_ > 0) oldiron_spin(grain_);
    pdes::LpId target = lp.id();
    if (state.random.next() >> 1U < remote_below_) {
      target = state.random.below(lp.outputs() - 1);
      if (target >= lp.id()) ++target;
      ++state.remote_sends;
    }
    lp.send(target, lp.now() + increment(state.random), message);
  }

  void report(const State& state, pdes::Sums& sums) const {
    sums["remote_sends"] += state.remote_sends;
  }

 private:
  pdes::Time increment(pdes::Random& random) const {
    return lookahead_ + 1 + static_cast<pdes::Time>(-mean_ * std::log(random.uniform()));
  }

  std::uint64_t seed_;
  unsigned population_;
  std::uint32_t remote_below_;
  pdes::Time lookahead_;
  double mean_;
  unsigned long grain_;
};

}  // namespace oldiron::phold
