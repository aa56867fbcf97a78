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
  LpId id = 0;
  Time lookahead = 0;
  Outputs outputs;
  History history;
  typename M::State state{};

  // A model can keep a history of its own choosing, in place of that of its events.
  static constexpr bool observes_itself = requires(typename M::State any) {
    { any.observed } -> std::same_as<History&>;
  };
  const History& digest() const {
    if constexpr (observes_itself) return state.observed;
    return history;
  }

  // Both return the LP's clock afterwards.
  Time start(const M& model) {
    LpView<Output> view(id, outputs, 0, 0, 0, 0);
    model.start(view, state);
    return view.free_at();
  }

  Time handle(const M& model, unsigned input, Time arrival, Time now,
              const typename M::Message& message) {
    if constexpr (!observes_itself) history.add<M>(arrival, input, message);
    LpView<Output> view(id, outputs, input, arrival, now, lookahead);
    model.handle(view, state, message);
    return view.free_at();
  }
};

}  // namespace oldiron::pdes
