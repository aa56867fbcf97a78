#include "platforms/cpu/core.hpp"

#include <fmt/format.h>

#include <utility>

#include "platforms/cpu/fault.hpp"

namespace oldiron::cpu {

Core::Core(std::byte* memory, CodeCache& code, HitFilter filter, Port& port,
           HitFilter* fetch_filter)
    : filter_(std::move(filter)),
      fetch_filter_(fetch_filter != nullptr ? *fetch_filter : filter_),
      memory_(memory),
      code_(&code),
      port_(port) {
  if (code.options().journals) journal_.open();
  // Native code that was made for other filters must find no hit in these.
  const CoreLayout& first = code.adopt(layout());
  if (first.filter != filter_.shape() || first.fetch_filter != fetch_filter_.shape()) {
    const std::uint32_t sets = std::max(first.filter.sets, first.fetch_filter.sets);
    filter_.hide_grants(sets);
    fetch_filter_.hide_grants(sets);
  }
}

CoreLayout Core::layout() const {
  const auto at = [this](const void* part) {
    return static_cast<std::int32_t>(static_cast<const char*>(part) -
                                     reinterpret_cast<const char*>(this));
  };
  const Flags& flags = registers.flags;
  return {.general = at(registers.general.data()),
          .carry = at(&flags.carry),
          .overflow = at(&flags.overflow),
          .carries = at(&flags.carries_),
          .result = at(&flags.result_),
          .counters = at(&counters_),
          .limit = at(&limit_),
          .block = at(static_cast<const void*>(&block_)),
          .memory = at(static_cast<const void*>(&memory_)),
          .filter_entries = at(filter_.entries_pointer()),
          .fetch_entries = at(static_cast<const void*>(&fetch_entries_)),
          .host_registers = at(host_registers_.data()),
          .next_write = at(static_cast<const void*>(&journal_.next_)),
          .epoch = at(&journal_.epoch_),
          .read_stamps = at(journal_.read_.data()),
          .write_stamps = at(journal_.written_.data()),
          .filter = filter_.shape(),
          .fetch_filter = fetch_filter_.shape()};
}

[[gnu::always_inline]] inline const Block* Core::execute(const Block& block) {
  if (block.runs_until_hot != 0 && --block.runs_until_hot == 0) [[unlikely]] {
    code_->make_native(block);
  }
  block_ = &block;
  counters_.clocks += block.clocks;
  counters_.instructions += block.instructions;
  counters_.substituted += block.substituted;
  const Op* first = block.ops.data();
  for (std::uint32_t line = fetch_filter_.line_of(block.start); line < block.end;
       line += fetch_filter_.line_bytes()) {
    ++counters_.fetches;
    if (!fetch_filter_.hits<Access::fetch>(line, 1)) [[unlikely]] {
      access_through_port(*first, line, 1, Access::fetch);
    }
  }
  before(*first);
  return first->run(*this, first);
}

Trap Core::run(std::uint64_t limit) {
  limit_ = limit;
  trap_ = {};
  at_run_start_ = counters_;
  const Op* const within_block = std::exchange(rewound_to_, nullptr);
  if (stride_ == Stride::before_checkpoint) take_checkpoint(within_block);
  missed_in_this_run_ = within_block != nullptr;
  const Block* next =
      within_block != nullptr ? within_block->run(*this, within_block) : execute(*block_at_eip());
  for (;;) {
    while (next != nullptr && counters_.clocks < limit_) {
      if (stride_ == Stride::before_checkpoint) [[unlikely]] {
        registers.eip = next->start;
        take_checkpoint(nullptr);
      }
      next = execute(*next);
    }
    if (next != nullptr) registers.eip = next->start;
    under_way_ = nullptr;
    if (trap_.kind != Trap::none || counters_.clocks >= limit_) return trap_;
    next = execute(*block_at_eip());
  }
}

// What a poll loop read before it is not in the new journal, so this turn is no pattern.
void Core::take_checkpoint(const Op* next) {
  checkpoint_.registers = registers;
  checkpoint_.counters = counters_;
  checkpoint_.fpu_ready = fpu_ready_;
  checkpoint_.block = block_;
  checkpoint_.op = next;
  checkpoint_.jumped_outside_text = jumped_outside_text_;
  journal_.begin_epoch();
  restored_.clear();
  filter_.show_grants();
  stride_ = Stride::ahead;
  missed_in_this_run_ = true;
}

void Core::rewind() {
  journal_.undo(memory_);
  for (const std::uint32_t line : restored_) filter_.swap_grants(line);
  registers = checkpoint_.registers;
  counters_ = checkpoint_.counters;
  fpu_ready_ = checkpoint_.fpu_ready;
  block_ = checkpoint_.block;
  rewound_to_ = checkpoint_.op;
  jumped_outside_text_ = checkpoint_.jumped_outside_text;
  under_way_ = nullptr;
  trap_ = {};
  go_in_step();
}

// Code outside the text, such as a trampoline on the stack, may change: it is decoded each time.
const Block* Core::block_at_eip() {
  const bool jumped = std::exchange(jumped_outside_text_, false);
  if (const Block* block = code_->find(registers.eip)) return block;
  // If there is no code to be had, the jump that led here is to blame.
  if (jumped) under_way_ = &block_->ops.back();
  const std::span<const std::byte> bytes = port_.code_at(registers.eip);
  under_way_ = nullptr;
  outside_text_ = code_->translate(bytes, registers.eip, 1);
  if (jumped) counters_.clocks += outside_text_.after_jump;
  return &outside_text_;
}

const Block* Core::poll_again(const Block* loop) {
  poll_turn_ = counters_ - at_run_start_;
  const bool one_turn_of_hits =
      !missed_in_this_run_ && poll_turn_.instructions == loop->instructions;
  trap_ = {one_turn_of_hits ? Trap::polling : Trap::polled};
  registers.eip = loop->start;
  return nullptr;
}

Registers Core::snapshot() const {
  Registers copy = registers;
  if (under_way_ != nullptr) copy.eip = under_way_->address;
  return copy;
}

void Core::access_through_port(const Op& op, std::uint32_t address, std::uint32_t size,
                               Access kind) {
  HitFilter& filter = kind == Access::fetch ? fetch_filter_ : filter_;
  under_way_ = &op;
  if (filter.is_hidden()) {
    if (shares_memory()) port_.synchronize(clock_at(op));
    if (filter.would_hit(address, size, kind)) {
      port_.observe_hit(address, kind, clock_at(op));
      return;
    }
  }
  missed_in_this_run_ = true;
  if (filter.restore(address, size, kind)) {
    if (is_ahead()) restored_.push_back(address);
    if (filter.is_hidden()) port_.observe_hit(address, kind, clock_at(op));
    return;
  }
  filter.prefetch_tags(address);
  if (address % 4 + size > 4) counters_.clocks += code_->costs().misaligned_clocks();
  port_.access(address, size, kind, clock_at(op));
}

void Core::fault(const Op& op, const char* cause) {
  under_way_ = &op;
  throw Fault(cause);
}

void Core::fault_illegal(const Op& op) {
  under_way_ = &op;
  throw Fault(
      fmt::format("illegal instruction ({})", disassemble(port_.code_at(op.address), op.address)));
}

}  // namespace oldiron::cpu
