// A model in which ties are common and their order changes all that follows.

#include <oldiron/guest_main.hpp>
#include "engines/lp/dai/engine.hpp"
#include "engines/lp/deadlock-recovery/engine.hpp"
#include "engines/lp/sequential/engine.hpp"

namespace {

using oldiron::pdes::LpId;
using oldiron::pdes::Setup;
using oldiron::pdes::Time;

class Gossip {
 public:
  struct State {
    std::uint32_t heard = 0;
  };
  struct Message {
    std::uint32_t rumour;
    std::uint32_t teller;
  };
  static constexpr bool interchangeable_ties = false;

  explicit Gossip(const Setup& setup) : flaw_(setup.text("flaw")) {}

  Time lookahead(LpId lp) const {
    return flaw_ == "no lookahead" ? 0 : static_cast<Time>(1 + lp % 3);
  }

  void start(auto& lp, State& /*state*/) const {
    for (unsigned output = 0; output < lp.outputs(); ++output) {
      lp.send(output, 0, Message{output, lp.id()});
    }
  }

  void handle(auto& lp, State& state, const Message& message) const {
    state.heard = state.heard * 31 + message.rumour + message.teller + lp.input();
    const Time delay = lookahead(lp.id()) - (flaw_ == "early" ? 1 : 0);
    lp.send(state.heard / 7 % lp.outputs(), lp.now() + delay, Message{state.heard, lp.id()});
  }

 private:
  std::string flaw_;
};

oldiron::pdes::Result simulate(const Gossip& model, const Setup& setup) {
  if (setup.text("engine") == "dai") return oldiron::dai::simulate(model, setup);
  if (setup.text("engine") == "sequential") return oldiron::sequential::simulate(model, setup);
  return oldiron::deadlock_recovery::simulate(model, setup);
}

}  // namespace

int main() { return oldiron::pdes::guest_main(simulate); }
