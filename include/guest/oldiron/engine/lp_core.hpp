#pragma once

#include <oldiron.h>

#include <algorithm>
#include <oldiron/model.hpp>
#include <vector>

#include <oldiron/history.hpp>

namespace oldiron::pdes {

// An event at time t is safe once no message can arrive that is earlier than t + tie_margin. Where
// the order of ties matters, another with the same timestamp might have to go first.
template <Model M>
constexpr Time tie_margin = M::interchangeable_ties ? 0 : 1;

template <Model M>
Time checked_lookahead(const M& model, LpId id) {
  const Time lookahead = model.lookahead(id);
  if (lookahead < 0 || lookahead >= never) reject_model(id, "has an impossible lookahead");
  if (lookahead < tie_margin<M>) reject_model(id, "needs a lookahead, since its ties are ordered");
  return lookahead;
}

// The part of an LP that only the processor running it uses. All engines run the model through it.
template <Model M, class Output, class Outputs = std::vector<Output>>
struct LpCore {
  // All that an event changes, but for the clock.
  struct Saved {
    History history;
    Time promised;
    typename M::State state;
  };

  LpId id = 0;
  Time lookahead = 0;
  Outputs outputs;
  History history;
  Time promised = 0;
  typename M::State state{};

  Saved save() const { return {history, promised, state}; }
  void restore(const Saved& saved) {
    history = saved.history;
    promised = saved.promised;
    state = saved.state;
  }

  // A model can keep a history of its own choosing, in place of that of its events.
  static constexpr bool observes_itself = requires(typename M::State any) {
    { any.observed } -> std::same_as<History&>;
  };
  const History& digest() const {
    if constexpr (observes_itself) return state.observed;
    return history;
  }

  void report(const M& model, Sums& sums) const {
    if constexpr (requires { model.report(state, sums); }) model.report(state, sums);
  }

  // The earliest timestamp that it can send to another LP, if its next event is at `now` or later.
  Time earliest_send(const M& model, Time now) const {
    if constexpr (Promising<M>) {
      return std::max(promised, now + std::clamp<Time>(model.promise(state), lookahead, never - 1));
    }
    return now + lookahead;
  }

  // Both return the LP's clock afterwards.
  Time start(const M& model) {
    LpView<Output, M> view(id, outputs, 0, 0, 0, 0);
    model.start(view, state);
    return view.free_at();
  }

  Time handle(const M& model, unsigned input, Time arrival, Time now,
              const typename M::Message& message) {
    if constexpr (!observes_itself) history.add<M>(arrival, input, message);
    const Time earliest = earliest_send(model, now);
    if constexpr (Promising<M>) promised = earliest;
    LpView<Output, M> view(id, outputs, input, arrival, now, earliest - now);
    model.handle(view, state, message);
    return view.free_at();
  }
};

}  // namespace oldiron::pdes
