#include "platforms/cm2/sequencer.hpp"

namespace oldiron::cm2 {
namespace {

constexpr std::array queued_operations{
    "choose_set", "set_flag",    "store_flag", "move",      "logic",          "add",
    "subtract",   "multiply",    "mod",        "choose",    "compare",        "random",
    "address",    "coordinate",  "word_array", "bit_array", "send",           "get",
    "news",       "scan",        "write",      "read",      "global_extreme", "global_or",
    "global_sum", "global_flag", "block"};
static_assert(queued_operations.size() == OLDIRON_PARIS_OPERATIONS - OLDIRON_PARIS_CHOOSE_SET);

}  // namespace

std::vector<CounterField<ArrayCounters>> ArrayCounters::fields() {
  using C = ArrayCounters;
  return {
      {&C::calls, "calls", "calls", "Paris instructions that the sequencer took"},
      {&C::clocks, "clocks", "clocks", "in which the sequencer was busy"},
      {&C::overhead_ns, "overhead_ns", "ns", "the calls' fixed cost"},
      {&C::compute_ns, "compute_ns", "ns", "bit cycles within the processors"},
      {&C::indirect_ns, "indirect_ns", "ns", "indexing arrays"},
      {&C::router_ns, "router_ns", "ns", "sends and gets"},
      {&C::grid_ns, "grid_ns", "ns", "NEWS and scans"},
      {&C::global_ns, "global_ns", "ns", "the global OR, sums, and data to and from the front end"},
      {&C::idle_ns, "idle_ns", "ns", "waiting for the front end"},
  };
}

Sequencer::Sequencer(const sc_core::sc_module_name& name, Paris& paris, Picoseconds period,
                     unsigned queue_length, Timeline timeline)
    : sc_module(name),
      paris_(paris),
      period_(period),
      timeline_(std::move(timeline)),
      finishing_times_(queue_length) {
  front_end.register_b_transport(this, &Sequencer::accept);
}

void Sequencer::accept(Instruction& call, sc_core::sc_time& delay) {
  const bool waits = call.is_waited_for();
  const Picoseconds now = simulated_now();
  Picoseconds& slot = finishing_times_[oldest_];
  const Picoseconds queued = std::max<Picoseconds>(now + delay.value(), slot);
  const Picoseconds busy_before = busy_time();
  const Picoseconds start = std::max(queued, drained_at_);
  const std::uint32_t answer = paris_.execute(call);
  slot = drained_at_ = start + (busy_time() - busy_before);
  if (timeline_.has_listeners()) tell_timeline(call, start);
  call.code = answer;
  if (++oldest_ == finishing_times_.size()) oldest_ = 0;
  ++calls_;
  delay = to_sc_time((waits ? drained_at_ : queued) - now);
}

void Sequencer::tell_timeline(const Instruction& call, Picoseconds start) {
  const RouterCounters& router = paris_.router_counters();
  timeline_.notify(timeline::ArrayStep{
      .time = start,
      .end = drained_at_,
      .name = queued_operations[call.operation() - OLDIRON_PARIS_CHOOSE_SET],
      .active = static_cast<std::uint32_t>(paris_.array().selected().count()),
      .processors = paris_.array().geometry.processors(),
      .messages = static_cast<std::uint32_t>(router.messages - traced_.messages),
      .petit_cycles = static_cast<std::uint32_t>(router.petit_cycles - traced_.petit_cycles)});
  traced_ = router;
}

ArrayCounters Sequencer::counters() const {
  const Meter& meter = paris_.meter();
  const auto ns = [&](std::uint64_t clocks) { return clocks * period_ / nanosecond; };
  const Picoseconds end = std::max({simulated_now(), drained_at_, busy_time()});
  return {.calls = calls_,
          .clocks = meter.total(),
          .overhead_ns = ns(meter.overhead),
          .compute_ns = ns(meter.compute),
          .indirect_ns = ns(meter.indirect),
          .router_ns = ns(meter.router),
          .grid_ns = ns(meter.grid),
          .global_ns = ns(meter.global),
          .idle_ns = (end - busy_time()) / nanosecond};
}

}  // namespace oldiron::cm2
