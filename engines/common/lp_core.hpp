#pragma once

#include <algorithm>
#include <oldiron/model.hpp>
#include <vector>

#include "engines/common/history.hpp"

namespace oldiron::pdes {

// A message is safe once nothing can come before this much after it. Where the order of ties
// matters, another with the same timestamp might have to go first.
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
  struct Changing {
    History history;
    Time promised = 0;
    typename M::State state{};
  };

  LpId id = 0;
  Time lookahead = 0;
  Outputs outputs;
  Changing changing;

  // A model can keep a history of its own choosing, in place of that of its events.
  static constexpr bool observes_itself = requires(typename M::State any) {
    { any.observed } -> std::same_as<History&>;
  };
  const History& digest() const {
    if constexpr (observes_itself) return changing.state.observed;
    return changing.history;
  }

  void report(const M& model, Sums& sums) const {
    if constexpr (requires { model.report(changing.state, sums); })
      model.report(changing.state, sums);
  }

  // To another LP, if its next event is served at `now` or later.
  Time earliest_send(const M& model, Time now) const {
    if constexpr (Promising<M>) {
      return std::max(changing.promised,
                      now + std::clamp<Time>(model.promise(changing.state), lookahead, never - 1));
    }
    return now + lookahead;
  }

  // Both return the LP's clock afterwards.
  Time start(const M& model) {
    LpView<Output, M> view(id, outputs, 0, 0, 0, 0);
    model.start(view, changing.state);
    return view.free_at();
  }

  Time handle(const M& model, unsigned input, Time arrival, Time now,
              const typename M::Message& message) {
    if constexpr (!observes_itself) changing.history.template add<M>(arrival, input, message);
    const Time earliest = earliest_send(model, now);
    if constexpr (Promising<M>) changing.promised = earliest;
    LpView<Output, M> view(id, outputs, input, arrival, now, earliest - now);
    model.handle(view, changing.state, message);
    return view.free_at();
  }
};

}  // namespace oldiron::pdes
