#include "platforms/cpu/code_cache.hpp"

#include <algorithm>
#include <ranges>

#include "platforms/cpu/core.hpp"
#include "platforms/cpu/poll_loop.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace {

// Keeps a block's fetch close to its execution, and its clocks within 16 bits.
constexpr unsigned instructions_in_a_block = 16;

Op bind_operands(const Instruction& instruction, Handler handler) {
  Op op{.run = handler,
        .memory = instruction.memory,
        .address = instruction.address,
        .target = static_cast<std::uint8_t>(instruction.operands[0].value),
        .source = static_cast<std::uint8_t>(instruction.operands[1].value),
        .condition = static_cast<std::uint8_t>(instruction.opcode % 16),
        .locked = instruction.locked};
  const auto* immediate =
      std::ranges::find(instruction.operands, OperandKind::immediate, &Operand::kind);
  if (immediate != instruction.operands.end()) op.immediate = immediate->value;
  return op;
}

void append(Block& block, const Instruction& instruction, Handler handler, const Cost& cost) {
  Op op = bind_operands(instruction, handler);
  op.clocks_to_end = static_cast<std::uint16_t>(cost.clocks);  // summed when the block is whole
  op.step_clocks = static_cast<std::uint16_t>(cost.per_step + cost.coprocessor);
  block.ops.push_back(op);
  block.end = instruction.end();
  if (instruction.family == Family::machine_call) return;
  if (block.instructions++ == 0) block.after_jump = static_cast<std::uint16_t>(cost.after_jump);
  if (cost.substituted) ++block.substituted;
}

const Block* announce(Core& core, const Op* op) {
  return core.begin_instruction(*op) ? op[1].run(core, op + 1) : nullptr;
}

void insert_announcements(Block& block) {
  std::vector<Op> ops;
  for (const Op& op : block.ops) {
    if (op.run != &fall_through) ops.emplace_back(op).run = &announce;
    ops.push_back(op);
  }
  block.ops = std::move(ops);
}

}  // namespace

Block CodeCache::translate(std::span<const std::byte> bytes, std::uint32_t address,
                           unsigned limit) const {
  Block block{.ops = {}, .start = address, .end = address};
  Handler ending = &fall_through;
  std::vector<Instruction> instructions;
  while (ending != nullptr && block.ops.size() < limit) {
    const std::optional<Instruction> instruction =
        decode(bytes.subspan(block.end - address), block.end);
    const Semantics semantics = instruction ? select_semantics(*instruction) : Semantics{};
    if (!instruction || semantics.handler == nullptr) {
      if (block.ops.empty()) ending = &illegal_instruction;
      break;
    }
    Cost cost = costs_.price(*instruction);
    if (!instructions.empty()) cost.clocks += costs_.interlock(instructions.back(), *instruction);
    append(block, *instruction, semantics.handler, cost);
    instructions.push_back(*instruction);
    if (semantics.ends_block) ending = nullptr;
  }
  if (is_poll_loop(instructions)) block.ops.back().run = &close_poll_loop;
  if (ending != nullptr) block.ops.push_back({.run = ending, .memory = {}, .address = block.end});
  for (Op& op : std::views::reverse(block.ops)) {
    block.clocks += op.clocks_to_end;
    op.clocks_to_end = static_cast<std::uint16_t>(block.clocks);
  }
  if (options_.announces) insert_announcements(block);
  return block;
}

const Block* CodeCache::find_or_translate(std::uint32_t address) {
  const std::uint32_t offset = address - text_address_;
  if (offset >= text_.size()) return nullptr;
  auto found = blocks_.find(address);
  if (found == blocks_.end()) {
    Block block = translate(text_.subspan(offset), address, instructions_in_a_block);
    if (!options_.announces) block.runs_until_hot = hot_after_;
    if (translator_) block.enter = translator_->way_out();
    found = blocks_.emplace(address, std::move(block)).first;
  }
  return recent_[address % recent_.size()] = &found->second;
}

const CoreLayout& CodeCache::adopt(const CoreLayout& layout) {
  if (!translator_) {
    translator_.emplace(layout);
    for (auto& [address, block] : blocks_) block.enter = translator_->way_out();
  }
  return translator_->layout();
}

std::unique_ptr<CodeCache> CodeCache::empty_twin() const {
  auto twin = std::make_unique<CodeCache>(text_, text_address_, costs_, options_);
  if (translator_) twin->adopt(translator_->layout());
  return twin;
}

void CodeCache::make_native(const Block& block) {
  if (!translator_) return;
  translator_->translate(blocks_.at(block.start), *this);
}

}  // namespace oldiron::cpu
