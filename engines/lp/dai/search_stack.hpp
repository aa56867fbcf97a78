#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace oldiron::dai {

// The stack and the Sets of Lin and Abraham's Fig. 4, private to one searcher. A search that comes
// round a cycle to an LP on the stack assumes that the LP sends nothing meanwhile. Its Set lists
// the channels for which that was assumed.
template <class Network>
class SearchStack {
 public:
  using Lp = typename Network::Lp;
  using Empty = typename Network::Empty;

  explicit SearchStack(Network& network)
      : network_(network), frames_(network.lps().size()), notes_(network.channel_count()) {}

  bool contains(const Lp& lp) const { return frames_[lp.id].on_stack; }
  void push(const Lp& lp) { frames_[lp.id].on_stack = true; }

  // The count is that of the look which found the channel empty. Of several, the first is kept.
  void add_to_set(const Lp& parent, const Empty& seen) {
    Note& note = notes_[network_.index_of(*seen.input)];
    if (note.seen.input != nullptr) return;
    note = {seen, std::exchange(frames_[parent.id].set, &note)};
  }

  // Returns whether the LP has sent nothing along the channels in its Set.
  bool pop(const Lp& lp) {
    Frame& frame = frames_[lp.id];
    bool unchanged = true;
    for (; frame.set != nullptr; frame.set = frame.set->next) {
      Empty& seen = frame.set->seen;
      unchanged &= std::exchange(seen.input, nullptr)->sent() == seen.sent;
    }
    frame.on_stack = false;
    return unchanged;
  }

 private:
  struct Note {
    Empty seen{};
    Note* next = nullptr;
  };
  struct Frame {
    Note* set = nullptr;
    bool on_stack = false;
  };

  const Network& network_;
  std::vector<Frame> frames_;  // by LP
  std::vector<Note> notes_;    // by channel
};

}  // namespace oldiron::dai
