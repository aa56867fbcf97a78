#pragma once

#include <span>
#include <vector>

#include <oldiron/engine/lp_core.hpp>
#include <oldiron/result.hpp>
#include "engines/lp/common/channel.hpp"

namespace oldiron::pdes {

// LPs and channels in shared memory, for the conservative engines.
template <Model M, template <class> class Cell = Shared>
class SharedNetwork {
  static_assert(!FreeOrder<M>, "this engine needs channels whose timestamps never decrease");

 public:
  using Message = typename M::Message;
  static constexpr Time tie_margin = pdes::tie_margin<M>;

  struct Lp;

  struct alignas(cache_line) Input : Channel<Message, Cell> {
    const Lp* parent = nullptr;
  };

  struct Output {
    Input* channel = nullptr;
    Time latest = 0;

    void send(Time time, const Message& message) { channel->send(time, message); }
  };

  // What changes, what never does, and what is private lie in separate cache lines.
  struct Lp {
    alignas(cache_line) Cell<Time> clock;  // it sends nothing before this plus its lookahead
    Cell<bool> active;

    alignas(cache_line) std::span<Input> inputs;
    Time lookahead = 0;
    LpId id = 0;

    alignas(cache_line) LpCore<M, Output> core;
  };

  // An input that was seen empty, and its count of messages at that moment.
  struct Empty {
    const Input* input;
    std::uint32_t sent;
  };

  struct Earliest {
    Input* input = nullptr;
    Time time = never;
  };

  SharedNetwork(const M& model, const Setup& setup)
      : model_(model),
        lps_(setup.lps()),
        inputs_(setup.channels.size()),
        blocks_(setup.processors) {
    connect(setup);
    for (LpId id = 0; id < lps_.size(); ++id) {
      Lp& lp = lps_[id];
      lp.id = lp.core.id = id;
      lp.lookahead = lp.core.lookahead = checked_lookahead(model, id);
      lp.clock.store(lp.core.start(model));
      blocks_[setup.owners[id]].push_back(&lp);
    }
  }

  std::span<Lp> lps() { return lps_; }
  const std::vector<Lp*>& lps_of(unsigned processor) const { return blocks_[processor]; }
  std::size_t channel_count() const { return inputs_.size(); }
  std::size_t index_of(const Input& input) const {
    return static_cast<std::size_t>(&input - inputs_.data());
  }

  // For the LP's owner. Calls `on_empty` for each input without a message.
  template <class OnEmpty>
  static Earliest earliest(const Lp& lp, OnEmpty on_empty) {
    Earliest found;
    for (Input& input : lp.inputs) {
      const auto [head, sent] = input.peek_own();
      if (head == never) {
        on_empty(Empty{&input, sent});
      } else if (head < found.time) {
        found = {&input, head};
      }
    }
    return found;
  }
  static Earliest earliest(const Lp& lp) {
    return earliest(lp, [](const Empty& /*empty*/) {});
  }

  // Others rely on this order: what the event sends is on its channels before the clock moves
  // past the event, and before its message disappears.
  void serve(Lp& lp, Earliest event) const {
    oldiron_mark_event(lp.core.id, event.time);
    const Time now = std::max(lp.clock.load(), event.time);
    lp.clock.store(now);
    const auto input = static_cast<unsigned>(event.input - lp.inputs.data());
    lp.clock.store(lp.core.handle(model_, input, event.time, now, event.input->front()));
    event.input->remove();
  }

  Result result() const {
    Result result;
    for (const Lp& lp : lps_) result.add(model_, lp.core);
    return result;
  }

 private:
  void connect(const Setup& setup) {
    std::vector<std::size_t> counts(lps_.size());
    for (const Setup::Channel& channel : setup.channels) ++counts[channel.target];
    Input* next = inputs_.data();
    for (LpId id = 0; id < lps_.size(); next += counts[id++])
      lps_[id].inputs = {next, std::size_t{0}};
    for (const auto [source, target] : setup.channels) {
      std::span<Input>& inputs = lps_[target].inputs;
      inputs = {inputs.data(), inputs.size() + 1};
      inputs.back().parent = &lps_[source];
      lps_[source].core.outputs.push_back({&inputs.back()});
    }
  }

  const M& model_;
  std::vector<Lp> lps_;
  std::vector<Input> inputs_;  // those of one LP lie together
  std::vector<std::vector<Lp*>> blocks_;
};

}  // namespace oldiron::pdes
