#pragma once

// The closed network of first-come-first-served queues of Lin and Abraham 1993, section 5.3.

#include <oldiron.h>

#include <cmath>
#include <oldiron/model.hpp>
#include <oldiron/random.hpp>

namespace oldiron::queueing {

class Model {
 public:
  struct State {
    pdes::Random random;
  };
  // A job is nothing but its timestamp, so simultaneous ones may be served in either order.
  struct Message {};
  static constexpr bool interchangeable_ties = true;

  explicit Model(const pdes::Setup& setup)
      : setup_(setup),
        lookahead_(static_cast<pdes::Time>(setup.number("queueing.lookahead"))),
        grain_(static_cast<unsigned long>(setup.number("queueing.grain"))),
        exponential_(setup.text("queueing.dist") == "exponential"),
        scale_((exponential_ ? -1 : 2) * (mean_service - lookahead_)) {}

  pdes::Time lookahead(pdes::LpId /*lp*/) const { return lookahead_; }

  void start(auto& lp, State& state) const {
    state.random = pdes::Random(setup_.seed, lp.id());
    for (unsigned output = 0; output < lp.outputs(); ++output) {
      const std::uint32_t jobs = setup_.data[lp.id() * lp.outputs() + output];
      for (std::uint32_t job = 0; job < jobs; ++job) lp.send(output, 0, Message{});
    }
  }

  void handle(auto& lp, State& state, const Message& job) const {
    if (grain_ > 0) oldiron_spin(grain_);
    const pdes::Time departure = lp.now() + service_time(state.random);
    lp.send(state.random.below(lp.outputs()), departure, job);
    lp.busy_until(departure);
  }

 private:
  static constexpr pdes::Time mean_service = 10;

  // The paper's LA + 2 (10 - LA) rand and LA - (10 - LA) ln(rand), rounded up to whole time units.
  pdes::Time service_time(pdes::Random& random) const {
    const double drawn = random.uniform();
    return lookahead_ +
           static_cast<pdes::Time>(std::ceil(scale_ * (exponential_ ? std::log(drawn) : drawn)));
  }

  const pdes::Setup& setup_;
  pdes::Time lookahead_;
  unsigned long grain_;
  bool exponential_;
  double scale_;
};

}  // namespace oldiron::queueing
