#include "platforms/kernel/agenda.hpp"

#include <algorithm>
#include <list>
#include <systemc>
#include <utility>
// After <systemc>, which leaves it out unless a macro asks for it.
#include <sysc/kernel/sc_spawn.h>

#include "platforms/kernel/systemc.hpp"

namespace oldiron {
namespace {

bool has_process(const std::vector<sc_core::sc_object*>& objects) {
  return std::ranges::any_of(objects, [](sc_core::sc_object* object) {
    return sc_core::sc_process_handle(object).valid() || has_process(object->get_child_objects());
  });
}

}  // namespace

// A SystemC process that serves the agenda.
class Agenda::SystemcDriver {
 public:
  explicit SystemcDriver(Agenda& agenda) : agenda_(agenda) {
    sc_core::sc_spawn_options options;
    options.spawn_method();
    options.set_sensitivity(&due_);
    sc_core::sc_spawn([this] { serve(); }, "agenda", &options);
  }

  void wake_at(Picoseconds time) {
    if (!is_serving_ && time != never) due_.notify(to_sc_time(time - systemc_time()));
  }

 private:
  void serve() {
    const Picoseconds now = systemc_time();
    if (!sc_core::sc_pending_activity_at_current_time()) {
      is_serving_ = true;
      agenda_.serve_before({now + 1, 0});
      is_serving_ = false;
    }
    if (!agenda_.is_stopped_) wake_at(agenda_.first().time);
  }

  Agenda& agenda_;
  sc_core::sc_event due_;
  bool is_serving_ = false;
};

Timer::Timer(std::uint32_t rank, std::function<void()> action)
    : agenda_(Agenda::current()),
      rank_(rank),
      slot_(agenda_.add(*this)),
      action_(std::move(action)) {}

Timer::~Timer() {
  cancel();
  std::vector<Timer*>& timers = agenda_.timers_;
  timers[slot_] = nullptr;
  while (!timers.empty() && timers.back() == nullptr) timers.pop_back();
}

Agenda::Agenda() = default;
Agenda::~Agenda() = default;

// Like SystemC's contexts they are kept, since modules may outlive their run.
Agenda& Agenda::start_afresh() {
  static auto& all = *new std::list<Agenda>;
  return *(current_ = &all.emplace_back());
}

Picoseconds Agenda::systemc_time() { return sc_core::sc_time_stamp().value(); }

void Agenda::share_with_systemc() {
  if (!driver_) driver_ = std::make_unique<SystemcDriver>(*this);
}

Picoseconds Agenda::next_due() const {
  const Picoseconds own = first().time;
  if (!driver_ || !sc_core::sc_pending_activity()) return own;
  return std::min(own, now() + Picoseconds{sc_core::sc_time_to_pending_activity().value()});
}

void Agenda::serve_until(Picoseconds limit) {
  if (!std::exchange(has_elaborated_, true)) {
    if (has_process(sc_core::sc_get_top_level_objects())) share_with_systemc();
    sc_core::sc_start(sc_core::SC_ZERO_TIME);
  }
  if (is_stopped_ || next_due() >= limit) return;
  if (driver_) {
    sc_core::sc_start(to_sc_time(limit - now()), sc_core::SC_EXIT_ON_STARVATION);
  } else {
    pause_ = {limit, rank_of(Turn::pause)};
    serve_before(pause_);
  }
}

void Agenda::run_until(Picoseconds limit) {
  serve_until(limit);
  if (is_stopped_) return;
  if (driver_ && limit > now()) sc_core::sc_start(to_sc_time(limit - now()));
  pass({limit, rank_of(Turn::pause)});
}

void Agenda::serve_before(Moment end) {
  while (!is_stopped_ && first() < end) {
    const Timer& timer = *timers_[static_cast<std::uint32_t>(tree_[1].rank_and_slot)];
    pass(first());
    move(timer, never);
    timer.action_();
  }
}

void Agenda::stop() {
  is_stopped_ = true;
  pause_ = {};
  if (sc_core::sc_get_status() == sc_core::SC_RUNNING) sc_core::sc_pause();
}

void Agenda::bring_systemc_up_to_date() const {
  if (now() > systemc_time()) sc_core::sc_start(to_sc_time(now() - systemc_time()));
}

void Agenda::settle() const {
  for (const auto& action : settlers_) action();
}

std::uint32_t Agenda::add(Timer& timer) {
  if (const std::size_t slots = tree_.size() / 2; timers_.size() == slots) {
    const std::vector<Entry> before = std::exchange(tree_, std::vector<Entry>(4 * slots));
    for (const Timer* other : timers_) {
      if (other != nullptr) move(*other, before[slots + other->slot_].time);
    }
  }
  timers_.push_back(&timer);
  return static_cast<std::uint32_t>(timers_.size() - 1);
}

// Who wins a match cannot be predicted, so masks take the place of branches.
void Agenda::move(const Timer& timer, Picoseconds time) {
  __extension__ using Key = unsigned __int128;
  Entry* const tree = tree_.data();
  Entry winner{time, std::uint64_t{timer.rank_} << 32U | timer.slot_};
  for (std::size_t place = tree_.size() / 2 + timer.slot_; place > 1; place /= 2) {
    tree[place] = winner;
    const Entry rival = tree[place ^ 1U];
    const bool loses = (Key{rival.time} << 64U | rival.rank_and_slot) <
                       (Key{winner.time} << 64U | winner.rank_and_slot);
    const std::uint64_t mask = -static_cast<std::uint64_t>(loses);
    winner.time ^= (winner.time ^ rival.time) & mask;
    winner.rank_and_slot ^= (winner.rank_and_slot ^ rival.rank_and_slot) & mask;
  }
  tree[1] = winner;
  if (driver_) driver_->wake_at(time);
}

}  // namespace oldiron
