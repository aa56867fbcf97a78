// The calls of oldiron.h that every machine serves.

#include <fmt/format.h>

#include <algorithm>

#include "platforms/cpu/fault.hpp"
#include "platforms/os/observer.hpp"
#include "platforms/processor/processor.hpp"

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
      if (observer != nullptr) observer->spun(core_, value);
      offset_ += value * config_.period;
      core_.waited(value);
      catch_up(core_.clock());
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

}  // namespace oldiron::os
