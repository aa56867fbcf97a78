#pragma once

#include <cstdint>
#include <map>
#include <tuple>

#include "library/observe/recording.hpp"

namespace oldiron::observing {

// Makes a recording of events that come out of order, in bounded memory.
class Collector {
 public:
  Collector(unsigned processors, Picoseconds from, Picoseconds until);

  void add(const timeline::Event& event);
  // Forgets what was over by then.
  void begin_at(Picoseconds time);
  // Ends the recording earlier, until its events take no more memory than this.
  void shrink_to(std::uint64_t most_bytes);
  std::uint64_t bytes() const { return bytes_; }

  Recording finish(Picoseconds end_of_run) &&;

 private:
  using Envelope = std::tuple<Picoseconds, unsigned, unsigned, std::uint32_t, std::int32_t>;

  template <class Event>
  bool keep(const Event& event, std::vector<Event>& events);
  void take(const timeline::Activity& activity);
  void take(const timeline::Message& message);
  void take(const timeline::Pause& pause) { keep(pause, recording_.pauses); }
  void take(const timeline::BusTransaction& done) { keep(done, recording_.transactions); }
  void take(const timeline::LinkUse& use) { keep(use, recording_.link_uses); }
  void take(const timeline::ArrayStep& step) { keep(step, recording_.array_steps); }
  void take(const timeline::Progress& progress) { keep(progress, recording_.progress); }
  void take_stock();
  void separate_pauses();

  Recording recording_;
  std::vector<timeline::Activity::Kind> first_activities_;
  std::multimap<Envelope, std::size_t> under_way_;  // with their places among the messages
  std::uint64_t bytes_ = 0;
};

}  // namespace oldiron::observing
