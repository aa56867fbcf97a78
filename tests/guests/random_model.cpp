// A family of models that the seed picks from, as a user's file. Tests define KIND before it:
//   0  channels in timestamp order, whose ties are served in order
//   1  channels in any order
//   2  no channels
//   3  channels in timestamp order, interchangeable ties, and no delay on some

#include <algorithm>
#include <oldiron/model.hpp>
#include <oldiron/random.hpp>

#ifndef KIND
#define KIND 1
#endif

using oldiron::pdes::LpId, oldiron::pdes::Time, oldiron::pdes::Random, oldiron::pdes::Setup,
    oldiron::pdes::Sums, oldiron::pdes::never;

struct Model {
  static constexpr bool interchangeable_ties = KIND == 3;
  static constexpr bool ordered_channels = KIND == 0 || KIND == 3;
  static constexpr unsigned fan_out = 3;
  static constexpr Time stop = 150;

  struct State {
    Random random;
    std::array<Time, fan_out> latest{};
    std::uint32_t heard = 0;
    Time next_delay = 0;
    Time promised = 0;
  };

  struct Message {
    std::uint32_t rumour;
  };

  explicit Model(const Setup& setup)
      : seed_(setup.seed),
        instant_below_(static_cast<LpId>(setup.number("model.instant_below", 0))),
        broken_at_(static_cast<Time>(setup.number("model.broken_at", never))),
        broken_delay_(static_cast<Time>(setup.number("model.broken_delay", 0))) {}

#if KIND != 2
  // Output 0 makes a ring, output 1 leads anywhere but to a lower LP, and output 2 anywhere.
  static void connect(LpId lps, auto link) {
    Random random(lps, 0);
    for (LpId lp = 0; lp < lps; ++lp) {
      link(lp, (lp + 1) % lps);
      link(lp, lp + random.below(lps - lp));
      link(lp, KIND == 3 ? lps - 1 : random.below(lps));
    }
  }
#endif

  Time lookahead(LpId lp) const {
    return lp < instant_below_ ? 0 : 1 + static_cast<Time>((lp + seed_) % 3);
  }
  Time promise(const State& state) const { return state.next_delay; }

  void start(auto& lp, State& state) const {
    state.random = Random(seed_, lp.id());
    for (unsigned i = state.random.below(4); i > 0; --i) send(lp, state, 0);
    if (lp.id() == 0) send(lp, state, 0);
  }

  void handle(auto& lp, State& state, const Message& message) const {
    // Some rumours are ignored, so that lazy cancellation has something to keep.
    if (!interchangeable_ties && message.rumour % 4 == 0)
      state.heard = state.heard * 31 + message.rumour + lp.input();
    const Time delay = std::max({lookahead(lp.id()), state.next_delay, state.promised - lp.now()});
    state.promised = lp.now() + delay;
    if (lp.id() == 1 && lp.now() >= broken_at_)
      return lp.send(0, lp.now() + broken_delay_, message);
    const unsigned fate = state.random.below(16);
    if (fate != 0 || lp.id() == 0) send(lp, state, lp.now() + delay);
    if (fate == 1) send(lp, state, lp.now() + delay);
    if (ordered_channels) lp.busy_until(lp.now() + (fate % 4 == 2 ? delay : 0));
    state.next_delay = static_cast<Time>(state.random.below(3));
  }

  void report(const State& state, Sums& sums) const { sums["heard"] += state.heard; }

 private:
  static void send(auto& lp, State& state, Time earliest) {
    const unsigned output = state.random.below(lp.outputs());
    Time time = earliest + static_cast<Time>(state.random.below(2) * state.random.below(9));
    if (ordered_channels) time = state.latest[output] = std::max(time, state.latest[output]);
    lp.send(output, time, Message{state.heard + state.random.below(4)});
  }

  std::uint64_t seed_;
  LpId instant_below_;
  Time broken_at_;
  Time broken_delay_;
};
