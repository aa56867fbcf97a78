#include "platforms/cpu/native/translator.hpp"

#include <cstdlib>
#include <optional>

#include "platforms/cpu/native/instructions.hpp"
#include "platforms/cpu/semantics/select.hpp"

namespace oldiron::cpu {
namespace native {
namespace {

constexpr unsigned usual_threshold = 100;

x86::Mem in_block(const x86::Gp& block, std::size_t offset, unsigned bytes) {
  return x86::ptr(block, static_cast<std::int32_t>(offset), bytes);
}

struct Step {
  std::optional<Instruction> instruction;  // none for a block's ending that is no branch
  Recipe recipe;
  Emitter::FlagUse flags;
};

std::vector<Step> steps_of(const Block& block, const CodeCache& code) {
  std::vector<Step> steps;
  for (const Op& op : block.ops) {
    Step& step = steps.emplace_back();
    if (op.address != block.end) step.instruction = decode(code.text_from(op.address), op.address);
    if (step.instruction) step.recipe = recipe_for(*step.instruction);
  }
  return steps;
}

// The flags that the code at this address may read before it sets them.
unsigned flags_needed_at(std::uint32_t address, CodeCache& code) {
  unsigned needed = 0;
  unsigned unset = all_flags;
  for (const Step& step : steps_of(*code.find(address), code)) {
    if (step.recipe.emit == nullptr) break;
    needed |= step.recipe.reads & unset;
    unset &= ~step.recipe.sets;
  }
  return needed | unset;
}

// The entry, the runs of instructions between those that the interpreter keeps, and the branch.
class BlockWriter {
 public:
  struct Start {
    std::size_t op;
    asmjit::Label label;
  };

  BlockWriter(Emitter& emitter, const Gates& gates, const Block& block, CodeCache& code)
      : e_(emitter),
        as_(emitter.as),
        gates_(gates),
        block_(block),
        code_(code),
        steps_(steps_of(block, code)),
        top_(as_.newLabel()) {
    unsigned needed = flags_needed_after();
    for (std::size_t index = steps_.size(); index-- > 0;) {
      Step& step = steps_[index];
      const bool is_branch = index + 1 == steps_.size() && step.instruction &&
                             step.instruction->family == Family::jump_if;
      const unsigned reads =
          is_branch ? flags_read_by(step.instruction->opcode) : step.recipe.reads;
      step.flags = {needed, is_native(index) && index > 0 && can_test_in_host(index, reads)};
      needed = is_native(index) ? (needed & ~step.recipe.sets) | (step.flags.in_host ? 0 : reads)
                                : unsigned{all_flags};
    }
  }

  // The entry comes first. Returns where the interpreter can come back.
  std::vector<Start> write() {
    const asmjit::Label not_now = as_.newLabel();
    write_entry(not_now);
    std::vector<Start> starts;
    bool is_reached = true;
    bool may_be_interpreted_before = true;
    for (std::size_t index = 0; index < steps_.size(); ++index) {
      const Step& step = steps_[index];
      e_.begin(block_.ops[index], step.flags);
      if (!is_native(index)) {
        if (is_reached) e_.hand_over();
        is_reached = false;
        may_be_interpreted_before = true;
        continue;
      }
      if (may_be_interpreted_before && !step.flags.in_host && is_worth_entering(index)) {
        starts.push_back({index, e_.entry()});
        is_reached = true;
        may_be_interpreted_before = false;
      }
      if (!is_reached) continue;
      const Counts before = e_.counts;
      index + 1 == steps_.size() ? write_ending() : step.recipe.emit(e_, *step.instruction);
      may_be_interpreted_before |=
          e_.counts.reads != before.reads || e_.counts.writes != before.writes;
    }
    as_.bind(not_now);
    as_.mov(x86::rsi, &block_);
    as_.jmp(gates_.way_out);
    e_.emit_tail();
    return starts;
  }

 private:
  bool is_native(std::size_t index) const {
    return index + 1 == steps_.size() ? has_native_ending() : steps_[index].recipe.emit != nullptr;
  }

  // Going in and out costs as much as interpreting a few instructions.
  bool is_worth_entering(std::size_t index) const {
    constexpr std::size_t shortest_run = 4;
    for (std::size_t next = index; next < std::min(index + shortest_run, steps_.size()); ++next) {
      if (!is_native(next)) return false;
    }
    return true;
  }

  // Whether the instruction tests a condition that the one before it has just left in the host.
  bool can_test_in_host(std::size_t index, unsigned reads) const {
    const std::optional<Instruction>& instruction = steps_[index].instruction;
    const Recipe& before = steps_[index - 1].recipe;
    return instruction && instruction->family != Family::other && reads != 0 &&
           !instruction->has(OperandKind::memory) && before.leaves_in_host &&
           (reads & ~before.sets) == 0;
  }

  unsigned flags_needed_after() const {
    if (!has_native_ending()) return all_flags;
    const std::optional<Instruction>& branch = steps_.back().instruction;
    if (!branch) return flags_needed_at(block_.end, code_);
    if (branch->mnemonic == ZYDIS_MNEMONIC_RET || !branch->operands[0].is(OperandKind::immediate))
      return all_flags;
    return flags_needed_at(block_.ops.back().immediate, code_) |
           (branch->family == Family::jump_if ? flags_needed_at(block_.end, code_) : 0);
  }

  // The loop of Core::run(), and Core::execute() if every fetch is a hit.
  void write_entry(const asmjit::Label& not_now) {
    const CoreLayout& layout = e_.layout();
    const FilterShape shape = layout.fetch_filter;
    as_.bind(top_);
    as_.cmp(clock, Emitter::in_core(layout.limit, 8));
    as_.jae(not_now);
    as_.mov(x86::rax, Emitter::in_core(layout.fetch_entries, 8));
    as_.mov(x86::rax, x86::qword_ptr(x86::rax));
    for (std::uint32_t line = block_.start & -shape.line_bytes; line < block_.end;
         line += shape.line_bytes) {
      const std::uint32_t set = line / shape.line_bytes % shape.sets;
      as_.cmp(x86::dword_ptr(x86::rax, static_cast<std::int32_t>(FilterShape::entry_bytes * set)),
              static_cast<std::int32_t>(line));
      as_.jne(not_now);
      ++e_.counts.fetches;
    }
    e_.counts.instructions = block_.instructions;
    as_.add(clock, block_.clocks);
    if (block_.substituted > 0) {
      const auto offset = static_cast<std::int32_t>(offsetof(CoreCounters, substituted));
      as_.add(Emitter::in_core(layout.counters + offset, 8), block_.substituted);
    }
  }

  bool has_native_ending() const {
    const Op& op = block_.ops.back();
    const std::optional<Instruction>& branch = steps_.back().instruction;
    if (op.run == &fall_through) return code_.find(block_.end) != nullptr;
    if (!branch || op.run == &close_poll_loop || op.run == &illegal_instruction ||
        branch->operand_bits != 32) {
      return false;
    }
    if (branch->family == Family::jump_if) {
      return has_plain_condition(*branch) && code_.find(op.immediate) != nullptr &&
             code_.find(block_.end) != nullptr;
    }
    if (branch->mnemonic != ZYDIS_MNEMONIC_JMP && branch->mnemonic != ZYDIS_MNEMONIC_CALL) {
      return branch->mnemonic == ZYDIS_MNEMONIC_RET;
    }
    const Operand& target = branch->operands[0];
    return target.is(OperandKind::immediate) ? code_.find(op.immediate) != nullptr
                                             : target.bits == 32;
  }

  void write_ending() {
    const Op& op = block_.ops.back();
    const std::optional<Instruction>& branch = steps_.back().instruction;
    if (!branch) {
      e_.add_counts();
      go_to(block_.end, 0);
    } else if (branch->family == Family::jump_if) {
      const asmjit::Label not_taken = as_.newLabel();
      e_.add_counts();
      as_.j(x86::negateCond(e_.test(op.condition)), not_taken);
      go_to(op.immediate, op.step_clocks + code_.find(op.immediate)->after_jump);
      as_.bind(not_taken);
      go_to(block_.end, 0);
    } else if (branch->mnemonic == ZYDIS_MNEMONIC_RET) {
      find_block(e_.stack_word(esp, 0, Use::read));
      as_.add(general(esp), 4 + static_cast<std::uint16_t>(op.immediate));
      go_to_found_block();
    } else {
      write_transfer(*branch);
    }
  }

  void write_transfer(const Instruction& branch) {
    const Operand& target = branch.operands[0];
    if (!target.is(OperandKind::immediate)) find_block(e_.place_of(branch, target, Use::read));
    if (branch.mnemonic == ZYDIS_MNEMONIC_CALL) {
      as_.mov(e_.stack_word(esp, -4, Use::write), static_cast<std::int32_t>(block_.end));
      as_.sub(general(esp), 4);
    }
    if (target.is(OperandKind::immediate)) {
      e_.add_counts();
      go_to(target.value, code_.find(target.value)->after_jump);
    } else {
      go_to_found_block();
    }
  }

  // Into rcx, from among the recent ones, as CodeCache::find() begins.
  void find_block(const asmjit::Operand& address) {
    as_.emit(x86::Inst::kIdMov, x86::edx, address);
    as_.mov(x86::eax, x86::edx);
    as_.and_(x86::eax, code_.recent().size() - 1);
    as_.mov(x86::rcx, code_.recent().data());
    as_.mov(x86::rcx, x86::qword_ptr(x86::rcx, x86::rax, 3));
    as_.test(x86::rcx, x86::rcx);
    as_.jz(e_.interpreter());
    as_.cmp(x86::edx, in_block(x86::rcx, offsetof(Block, start), 4));
    as_.jne(e_.interpreter());
  }

  void go_to_found_block() {
    e_.add_counts();
    as_.mov(x86::rsi, x86::rcx);
    as_.movzx(x86::edx, in_block(x86::rsi, offsetof(Block, after_jump), 2));
    as_.add(clock, x86::rdx);
    as_.jmp(in_block(x86::rsi, offsetof(Block, enter), 8));
  }

  void go_to(std::uint32_t address, unsigned clocks) {
    const Block* next = code_.find(address);
    if (clocks > 0) as_.add(clock, clocks);
    if (next == &block_) {
      as_.jmp(top_);
    } else if (next->is_native) {
      as_.jmp(next->enter);
    } else {
      as_.mov(x86::rsi, next);
      as_.jmp(in_block(x86::rsi, offsetof(Block, enter), 8));
    }
  }

  Emitter& e_;
  x86::Assembler& as_;
  const Gates& gates_;
  const Block& block_;
  CodeCache& code_;
  std::vector<Step> steps_;
  asmjit::Label top_;
};

// Code with an instruction missing must never run.
struct Watch final : asmjit::ErrorHandler {
  void handleError(asmjit::Error /*error*/, const char* message,
                   asmjit::BaseEmitter* /*origin*/) override {
    fault = message;
  }
  std::string fault;
};

}  // namespace
}  // namespace native

struct NativeTranslator::Runtime : asmjit::JitRuntime {
  native::Gates gates;
};

NativeTranslator::NativeTranslator(const CoreLayout& layout)
    : layout_(layout), runtime_(std::make_unique<Runtime>()) {
  if (threshold() > 0) runtime_->gates = native::make_gates(*runtime_, layout);
}

const void* NativeTranslator::way_out() const { return runtime_->gates.way_out; }

NativeTranslator::~NativeTranslator() = default;

unsigned NativeTranslator::threshold() {
  if (asmjit::Environment::host().arch() != asmjit::Arch::kX64) return 0;
  const char* chosen = std::getenv("OLDIRON_TRANSLATE_AFTER");
  return chosen == nullptr ? native::usual_threshold
                           : static_cast<unsigned>(std::strtoul(chosen, nullptr, 10));
}

void NativeTranslator::translate(Block& block, CodeCache& code) {
  const bool journals = code.options().journals;
  // The journal has room for one write a clock.
  if (way_out() == nullptr || (journals && block.clocks < block.instructions)) return;
  native::Watch watch;
  asmjit::CodeHolder holder;
  holder.init(runtime_->environment());
  holder.setErrorHandler(&watch);
  native::Emitter emitter(holder, layout_, runtime_->gates, block, journals);
  const auto starts = native::BlockWriter(emitter, runtime_->gates, block, code).write();
  if (!watch.fault.empty()) throw std::logic_error("a block cannot be translated: " + watch.fault);
  std::byte* entry = nullptr;
  if (runtime_->add(&entry, &holder) != asmjit::kErrorOk) return;
  block.enter = entry;
  block.is_native = true;
  for (const auto& [op, label] : starts) {
    block.ops[op].run = reinterpret_cast<Handler>(entry + holder.labelOffsetFromBase(label));
  }
}

}  // namespace oldiron::cpu
