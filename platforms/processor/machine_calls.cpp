// The calls of oldiron.h that every machine serves.

#include <fmt/format.h>

#include <algorithm>

#include "platforms/cpu/fault.hpp"
#include "platforms/processor/processor.hpp"
#include "platforms/processor/progress_mark.hpp"

namespace oldiron::os {

void Processor::machine_call(std::uint32_t number) {
  std::uint32_t& value = core_.registers[cpu::eax];
  if (process_.board != nullptr &&
      (number == OLDIRON_CALL_BEGIN_TIMING || number == OLDIRON_CALL_END_TIMING)) {
    process_.board->finish_queued_work();
  }
  switch (number) {
    case OLDIRON_CALL_SPIN:
      spun_clocks_ += value;
      probes_.spin.notify(*this, value);
      account_.in_present_activity(value * period_);
      core_.waited(value);
      synchronize();
      break;
    case OLDIRON_CALL_BEGIN_TIMING: process_.supervisor.begin_timing(); break;
    case OLDIRON_CALL_END_TIMING:
      if (!process_.supervisor.end_timing()) {
        throw cpu::Fault("a timed region ends that never began");
      }
      break;
    case OLDIRON_CALL_PLACE:
      if (process_.place_page) place_pages(std::exchange(value, 0));
      break;
    case OLDIRON_CALL_MICROSECONDS:
      value = static_cast<std::uint32_t>(simulated_now() / microsecond);
      break;
    default:
      if (process_.board == nullptr || !process_.board->call(number, core_.registers)) {
        throw cpu::Fault("a call that needs another machine (see --machine)");
      }
  }
}

void Processor::place_pages(Address request) {
  std::array<std::uint32_t, 3> words{};
  std::ranges::copy(process_.memory.touch(request, sizeof words, readable),
                    reinterpret_cast<std::byte*>(words.data()));
  const auto [start, pages, node] = words;
  if (node >= process_.scheduler.processors() ||
      !process_.memory.is_mapped(start, std::uint64_t{pages} * AddressSpace::page_bytes)) {
    throw cpu::Fault(
        fmt::format("{} pages at {:#x} cannot be placed on node {}", pages, start, node));
  }
  for (std::uint32_t page = 0; page < pages; ++page)
    process_.place_page(start + page * AddressSpace::page_bytes, node);
}

void Processor::change_activity(unsigned activity, std::uint64_t clock) {
  if (activity >= TimeAccount::activities)
    throw cpu::Fault(fmt::format("no activity {}", activity));
  pacer_->change_activity(activity, clock);
}

void Processor::mark_progress(const cpu::Op& mark, std::uint64_t clock) {
  if (!probes_.timeline.has_listeners()) return;
  if (const auto progress =
          read_mark(mark, core_.registers, process_.memory, time_at(clock), number())) {
    probes_.timeline.notify(*progress);
  }
}

}  // namespace oldiron::os
