#include "platforms/cm2/router.hpp"

#include <algorithm>
#include <utility>

namespace oldiron::cm2 {

std::vector<CounterField<RouterCounters>> RouterCounters::fields() {
  using C = RouterCounters;
  return {
      {&C::sends, "sends", "calls", "sends and gets"},
      {&C::messages, "messages", "messages", "taken from the processors"},
      {&C::petit_cycles, "petit_cycles", "cycles", "passes over all the cube's dimensions"},
      {&C::hops, "hops", "wires", "crossed by all messages"},
      {&C::misroutes, "misroutes", "wires", "crossed the wrong way, out of a full router"},
      {&C::combined, "combined", "messages", "merged on the way with one for the same processor"},
  };
}

Router::Router(Config config)
    : config_(config),
      rows_(std::size_t{1} << config.dimensions, config.buffers),
      chips_((std::size_t{1} << config.dimensions) + 1),
      held_(std::size_t{1} << config.dimensions),
      last_turn_(held_.size()),
      receivers_(held_.size() * config.buffers) {}

std::uint64_t Router::route(std::vector<Message>& messages, bool collisions) {
  const auto count = static_cast<std::uint32_t>(messages.size());
  constexpr std::uint32_t too_few_for_rows = 16;
  const bool in_rows = !collisions && count > too_few_for_rows && count < RouterRows::most_messages;
  const std::uint64_t petit_cycles =
      in_rows ? route_in_rows(messages)
              : route_one_by_one(messages, collisions && config_.combines);
  ++counters_.sends;
  counters_.messages += count;
  counters_.petit_cycles += petit_cycles;
  return petit_cycles;
}

void Router::list_chips(const std::vector<Message>& messages) {
  std::size_t listed = 0;
  chips_[0].next = 0;
  for (std::uint32_t i = 0; i < messages.size(); ++i) {
    chips_[listed].end = chips_[listed + 1].next = i + 1;
    listed += i + 1 == messages.size() || messages[i + 1].at != messages[i].at ? 1 : 0;
  }
  waiting_ = {chips_.data(), listed};
}

// A chip has few messages, so one loop without branches goes over them all. Those that have to wait
// are written to nowhere.
std::uint32_t Router::inject_into_empty_rows(const std::vector<Message>& messages) {
  constexpr unsigned group = RouterRows::group;
  const std::uint32_t most = std::min(config_.injections, config_.buffers);
  const std::size_t group_words = std::size_t{config_.buffers} * group;
  std::uint32_t* const words = rows_.at(0);
  const std::size_t nowhere = rows_.at(rows_.held.size()) - words;
  std::uint32_t* const offered = rows_.held.data();
  Chip* chip = chips_.data();
  std::uint32_t age = 0;
  std::uint32_t index = 0;
  for (const Message& message : messages) {
    const std::size_t at = message.at;
    const std::size_t buffer = offered[at]++;
    const std::size_t is_taken = buffer < most ? 1 : 0;
    const std::size_t place = at / group * group_words + buffer * group + at % group;
    words[std::min(place | (is_taken - 1), nowhere)] = RouterRows::word(age, at ^ message.goal);
    age += is_taken;
    rows_.occupy(at);
    chip->next = index++;
    chip += buffer == most ? 1 : 0;
  }
  waiting_ = {chips_.data(), chip};
  for (Chip& late : waiting_) late.end = late.next - most + offered[messages[late.next].at];
  return age;
}

template <class Take>
void Router::inject(const std::vector<Message>& messages, std::vector<std::uint32_t>& held,
                    Take take) {
  std::size_t still_waiting = 0;
  for (Chip chip : waiting_) {
    const std::uint16_t router = messages[chip.next].at;
    const std::uint32_t before = held[router];
    const std::uint32_t taken =
        std::min({config_.injections, config_.buffers - before, chip.end - chip.next});
    for (std::uint32_t i = 0; i < taken; ++i) take(messages[chip.next + i], before + i);
    held[router] = before + taken;
    chip.next += taken;
    waiting_[still_waiting] = chip;
    still_waiting += chip.next < chip.end ? 1 : 0;
  }
  waiting_ = waiting_.first(still_waiting);
}

std::uint64_t Router::route_in_rows(const std::vector<Message>& messages) {
  std::uint32_t age = inject_into_empty_rows(messages);
  std::uint64_t petit_cycles = 1;
  for (; rows_.finish_petit_cycle() || !waiting_.empty(); ++petit_cycles) {
    for (const Chip& chip : waiting_) rows_.occupy(messages[chip.next].at);
    inject(messages, rows_.held, [&](const Message& message, std::uint32_t buffer) {
      *rows_.at(message.at, buffer) = RouterRows::word(age++, message.at ^ message.goal);
    });
  }
  counters_.hops += std::exchange(rows_.hops, 0);
  counters_.misroutes += std::exchange(rows_.misroutes, 0);
  return petit_cycles;
}

std::uint64_t Router::route_one_by_one(std::vector<Message>& messages, bool combining) {
  list_chips(messages);
  crossing_.resize(std::max(crossing_.size(), messages.size() + 1));
  std::uint64_t petit_cycles = 0;
  do {
    ++petit_cycles;
    inject(messages, held_, [&](const Message& message, std::uint32_t buffer) {
      travelling_.push_back(message);
      dimensions_needed_ |= message.at ^ message.goal;
      some_may_be_full_ |= buffer + 1 == config_.buffers;
    });
    for (unsigned bit = 1; bit < held_.size(); bit *= 2) {
      if (combining) combine();
      if (some_may_be_full_ || (dimensions_needed_ & bit) != 0)
        cross(static_cast<std::uint16_t>(bit));
    }
    deliver();
  } while (!waiting_.empty() || !travelling_.empty());
  messages.swap(done_);
  done_.clear();
  return petit_cycles;
}

// Which messages cross is as good as random, so the loops have no branches.
void Router::cross(std::uint16_t dimension_bit) {
  const std::uint64_t turn = ++turn_;
  const std::span travelling(travelling_);
  std::uint32_t* const crossing = crossing_.data();
  std::uint64_t* const last_turn = last_turn_.data();
  std::size_t chosen = 0;
  for (std::uint32_t i = 0; i < travelling.size(); ++i) {
    const Message& message = travelling[i];
    const bool wants = ((message.at ^ message.goal) & dimension_bit) != 0;
    const std::uint64_t last = last_turn[message.at];
    const std::uint64_t now = std::max(last, turn & -std::uint64_t{wants});
    last_turn[message.at] = now;
    crossing[chosen] = i;
    chosen += now != last ? 1 : 0;
  }
  if (some_may_be_full_) chosen = choose_misroutes(chosen);
  std::uint32_t* const held = held_.data();
  std::uint32_t most = 0;
  for (const std::uint32_t i : std::span(crossing, chosen)) {
    std::uint16_t& at = travelling[i].at;
    --held[at];
    at ^= dimension_bit;
    most = std::max(most, ++held[at]);
  }
  some_may_be_full_ |= most >= config_.buffers;
  counters_.hops += chosen;
}

std::size_t Router::choose_misroutes(std::size_t chosen) {
  some_may_be_full_ = false;
  for (auto i = static_cast<std::uint32_t>(travelling_.size()); i-- > 0;) {
    const std::uint16_t at = travelling_[i].at;
    if (held_[at] < config_.buffers) continue;
    some_may_be_full_ = true;
    if (std::exchange(last_turn_[at], turn_) == turn_) continue;
    crossing_[chosen++] = i;
    dimensions_needed_ = UINT32_MAX;
    ++counters_.misroutes;
  }
  return chosen;
}

void Router::combine() {
  for (const Message& message : travelling_) held_[message.at] = 0;
  std::erase_if(travelling_, [&](const Message& message) {
    std::uint32_t& held = held_[message.at];
    std::uint32_t* known = &receivers_[std::size_t{message.at} * config_.buffers];
    if (std::find(known, known + held, message.receiver) == known + held) {
      known[held++] = message.receiver;
      return false;
    }
    done_.push_back(message);
    ++counters_.combined;
    return true;
  });
}

void Router::deliver() {
  std::size_t left = 0;
  std::size_t done = done_.size();
  done_.resize(done + travelling_.size() + 1);
  dimensions_needed_ = 0;
  for (const Message message : travelling_) {
    const unsigned arrived = message.at == message.goal ? 1 : 0;
    held_[message.at] -= arrived;
    travelling_[left] = done_[done] = message;
    left += 1 - arrived;
    done += arrived;
    dimensions_needed_ |= message.at ^ message.goal;
  }
  travelling_.resize(left);
  done_.resize(done);
}

}  // namespace oldiron::cm2
