#include "library/observe/profiler.hpp"

#include <cstring>
#include <ranges>

namespace oldiron::observing {
namespace {

constexpr unsigned word_bytes = 4;
constexpr std::size_t callers_kept = 8;

std::uint32_t word_at(const os::AddressSpace& memory, Address address) {
  std::uint32_t word = 0;
  if (memory.allows(address, sizeof word, os::readable)) {
    std::memcpy(&word, memory.host() + address, sizeof word);
  }
  return word;
}

// E8, or FF /2. The second byte is read only where the instruction has one.
bool is_call(const std::byte* code) {
  return code[0] == std::byte{0xe8} ||
         (code[0] == std::byte{0xff} && (code[1] & std::byte{0x38}) == std::byte{0x10});
}

bool is_machine_call(const cpu::Op& op, const std::byte* code) {
  return code[0] == std::byte{0x0f} && code[1] == std::byte{0x1f} &&
         op.memory.displacement - OLDIRON_CALL_BASE < OLDIRON_CALL_LIMIT;
}

}  // namespace

Profiler::Profiler(const os::Symbols& symbols, bool shares_memory) : shares_memory_(shares_memory) {
  const std::map<std::string, Allocator> known{{"malloc", {0, false}},
                                               {"calloc", {0, true}},
                                               {"realloc", {1, false}},
                                               {"memalign", {1, false}},
                                               {"aligned_alloc", {1, false}}};
  for (const auto& [name, allocator] : known) {
    if (const auto address = symbols.function_named(name); address && shares_memory) {
      allocators_[*address] = allocator;
    }
  }
}

void Profiler::add_processor(const os::Processor& processor) { tracks_.push_back({processor}); }

void Profiler::begin_timed_region() {
  profile_.of_timed_region = true;
  for (auto& [address, costs] : profile_.instructions) costs = {};
  profile_.calls.clear();
  profile_.lines.clear();
  for (auto& [thread, stack] : stacks_) {
    for (CallStack::Frame& frame : stack.frames) frame.at_entry = stack.total;
  }
  for (Track& track : tracks_) track.time = std::max(track.time, simulated_now());
}

void Profiler::charge(Track& track, const Costs& costs) const {
  if (!counting_ || track.instruction == nullptr) return;
  *track.instruction += costs;
  track.stack->total += costs;
}

void Profiler::begin_instruction(unsigned processor, const cpu::Op& op) {
  Track& track = tracks_[processor];
  const std::uint64_t clock = track.processor.core().clock_at(op);
  const Picoseconds time = std::max(track.processor.time_at(clock), track.time + track.fetch.time);
  charge(track, {.time = time - track.time - track.fetch.time, .clocks = clock - track.clock});
  if (track.thread != track.processor.thread()) {
    track.thread = track.processor.thread();
    track.stack = &stacks_[track.thread];
  }
  follow_calls(track, op.address);
  track.instruction = &profile_.instructions[op.address];
  track.clock = clock;
  track.time = time;
  const std::byte* code = track.processor.process().memory.host() + op.address;
  track.fetch.instructions = is_machine_call(op, code) ? 0 : 1;
  charge(track, std::exchange(track.fetch, {}));
  track.stack->unfinished_call = is_call(code) ? op.address : 0;
}

void Profiler::follow_calls(Track& track, Address address) {
  CallStack& stack = *track.stack;
  const cpu::Registers& registers = track.processor.core().registers;
  const Address stack_pointer = registers[cpu::esp];
  while (!stack.frames.empty() && stack.frames.back().stack_pointer < stack_pointer) {
    leave_frame(stack, registers[cpu::eax]);
  }
  if (stack.unfinished_call != 0) {
    stack.frames.push_back({stack.unfinished_call, address, stack_pointer, stack.total});
  }
  // An allocator may have been reached by a jump, from a function that wraps it.
  if (stack.frames.empty() || stack.frames.back().stack_pointer != stack_pointer) return;
  if (const auto found = allocators_.find(address); found != allocators_.end()) {
    const auto argument = [&](unsigned index) {
      return word_at(track.processor.process().memory, stack_pointer + word_bytes * (index + 1));
    };
    const auto [size, times_next] = found->second;
    stack.frames.back().allocates = argument(size) * (times_next ? argument(size + 1) : 1);
  }
}

void Profiler::leave_frame(CallStack& stack, Address result) {
  const CallStack::Frame& frame = stack.frames.back();
  Costs within = stack.total;
  within -= frame.at_entry;
  if (within.instructions > 0) {
    Calls& calls = profile_.calls[{frame.call, frame.target}];
    ++calls.count;
    calls.within += within;
  }
  if (frame.allocates && result != 0 && result + *frame.allocates > result) {
    heap_.erase(heap_.lower_bound(result), heap_.lower_bound(result + *frame.allocates));
    HeapBlock& block = heap_[result] = {result, *frame.allocates};
    for (std::size_t up = 1; up <= std::min(callers_kept, stack.frames.size()); ++up) {
      block.callers.push_back(stack.frames[stack.frames.size() - up].call);
    }
  }
  stack.frames.pop_back();
}

void Profiler::refer(unsigned processor, const MemoryReference& reference) {
  if (!counting_) return;
  Track& track = tracks_[processor];
  const Outcome outcome = reference.outcome;
  const Costs costs{.stall = reference.stall,
                    .misses = outcome != Outcome::hit && outcome != Outcome::claim ? 1U : 0U,
                    .true_sharing = outcome == Outcome::true_sharing ? 1U : 0U,
                    .false_sharing = outcome == Outcome::false_sharing ? 1U : 0U};
  if (reference.kind == cpu::Access::fetch) {
    track.fetch += costs;
    track.fetch.time += reference.stall;
    return;
  }
  if (outcome != Outcome::hit) charge(track, costs);
  if (shares_memory_) note_line(track, reference, costs);
}

void Profiler::note_line(const Track& track, const MemoryReference& reference, const Costs& costs) {
  Line& line = profile_.lines[track.processor.core().filter().line_of(reference.address)];
  line.costs += costs;
  if (reference.outcome == Outcome::claim) ++line.claims;
  const Address address = reference.address / word_bytes * word_bytes;
  Line::Word& word = line.words[address];
  const std::uint64_t bit = std::uint64_t{1} << track.processor.number() % 64;
  // Memory is used again, so it is named for what it is when a processor first comes to it.
  if (((word.readers | word.writers) & bit) == 0) find_owner(address, word);
  (reference.kind == cpu::Access::write ? word.writers : word.readers) |= bit;
}

void Profiler::find_owner(Address address, Line::Word& word) const {
  constexpr Address below_stack_pointer = 64;
  if (auto next = heap_.upper_bound(address); next != heap_.begin()) {
    const HeapBlock& block = (--next)->second;
    if (address - block.start < block.bytes) {
      word.block = block;
      return;
    }
  }
  for (const Track& track : tracks_) {
    if (track.stack == nullptr) continue;
    const Address lowest = track.processor.core().registers[cpu::esp] - below_stack_pointer;
    if (const auto owner = track.stack->owner_of(address, lowest)) word.frame_of = owner;
  }
}

void Profiler::spin(unsigned processor, std::uint64_t clocks) {
  charge(tracks_[processor], {.clocks = clocks});
}

const Profile& Profiler::finish() {
  for (Track& track : tracks_) {
    charge(track, {.clocks = track.processor.core().clock() - track.clock});
  }
  for (auto& [thread, stack] : stacks_) {
    while (!stack.frames.empty()) leave_frame(stack, 0);
  }
  std::erase_if(profile_.instructions, [](const auto& entry) {
    return entry.second.instructions == 0 && entry.second.time == 0 && entry.second.clocks == 0;
  });
  return profile_;
}

}  // namespace oldiron::observing
