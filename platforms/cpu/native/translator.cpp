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

// The entry, the runs of instructions between those that the interpreter keeps, and the branch.
class BlockWriter {
 public:
  struct Start {
    std::size_t op;
    asmjit::Label label;
  };

  BlockWriter(Emitter& emitter, const Block& block, std::span<const std::byte> bytes,
              CodeCache& code)
      : e_(emitter), as_(emitter.as), block_(block), code_(code) {
    for (const Op& op : block.ops) {
      const bool is_ending = op.address == block.end;
      Step& step = steps_.emplace_back();
      if (!is_ending)
        step.instruction = decode(bytes.subspan(op.address - block.start), op.address);
      if (step.instruction) step.recipe = recipe_for(*step.instruction);
    }
    unsigned needed = all_flags;
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      step->needed = needed;
      needed = step->recipe.emit == nullptr ? unsigned{all_flags}
                                            : (needed & ~step->recipe.sets) | step->recipe.reads;
    }
  }

  // The entry comes first. Returns where ops can be entered.
  std::vector<Start> write() {
    const asmjit::Label not_fetched = as_.newLabel();
    write_entry(not_fetched);
    std::vector<Start> starts;
    bool is_reached = true;
    for (std::size_t index = 0; index < steps_.size(); ++index) {
      const Step& step = steps_[index];
      const bool is_last = index + 1 == steps_.size();
      const bool is_native = is_last ? has_native_ending() : step.recipe.emit != nullptr;
      e_.begin(block_.ops[index], step.needed);
      if (is_native && (index == 0 || !is_reached)) {
        e_.forget_copies();
        as_.bind(starts.emplace_back(index, as_.newLabel()).label);
      }
      if (!is_native && is_reached) e_.hand_over();
      if (is_native && is_last) write_ending();
      if (is_native && !is_last && step.instruction) step.recipe.emit(e_, *step.instruction);
      is_reached = is_native;
    }
    as_.bind(not_fetched);
    as_.mov(x86::rax, x86::rsi);
    as_.ret();
    e_.emit_exits();
    return starts;
  }

 private:
  struct Step {
    std::optional<Instruction> instruction;
    Recipe recipe;
    unsigned needed = all_flags;
  };

  // Core::execute(), if every fetch is a hit. The block is in rsi, and the clock in rdx.
  void write_entry(const asmjit::Label& not_fetched) {
    const FilterShape shape = e_.layout().fetch_filter;
    as_.mov(x86::rax, e_.in_core(e_.layout().fetch_entries, 8));
    as_.mov(x86::rax, x86::qword_ptr(x86::rax));
    unsigned fetches = 0;
    for (std::uint32_t line = block_.start & -shape.line_bytes; line < block_.end;
         line += shape.line_bytes) {
      const std::uint32_t set = line / shape.line_bytes % shape.sets;
      as_.cmp(x86::dword_ptr(x86::rax, static_cast<std::int32_t>(8 * set)),
              static_cast<std::int32_t>(line));
      as_.jne(not_fetched);
      ++fetches;
    }
    as_.mov(e_.in_core(e_.layout().block, 8), x86::rsi);
    as_.add(x86::rdx, block_.clocks);
    as_.mov(e_.clocks(), x86::rdx);
    for (const auto& [offset, count] :
         {std::pair<std::size_t, unsigned>{offsetof(CoreCounters, instructions),
                                           block_.instructions},
          {offsetof(CoreCounters, substituted), block_.substituted},
          {offsetof(CoreCounters, fetches), fetches}}) {
      if (count > 0) as_.add(e_.counter(offset), count);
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
      e_.count_accesses();
      go_to(block_.end, 0);
    } else if (branch->family == Family::jump_if) {
      const asmjit::Label not_taken = as_.newLabel();
      e_.count_accesses();
      as_.j(x86::negateCond(e_.test(op.condition)), not_taken);
      go_to(op.immediate, op.step_clocks + code_.find(op.immediate)->after_jump);
      as_.bind(not_taken);
      go_to(block_.end, 0);
    } else if (branch->mnemonic == ZYDIS_MNEMONIC_RET) {
      find_block(e_.stack_word(esp, 0, Use::read));
      e_.add_to(esp, 4 + static_cast<std::uint16_t>(op.immediate));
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
      e_.add_to(esp, -4);
    }
    if (target.is(OperandKind::immediate)) {
      e_.count_accesses();
      go_to(target.value, code_.find(target.value)->after_jump);
    } else {
      go_to_found_block();
    }
  }

  // Into rcx, from among the recent ones, as CodeCache::find() begins.
  void find_block(const x86::Mem& address) {
    e_.load(x86::ecx, address);
    as_.mov(x86::eax, x86::ecx);
    as_.and_(x86::eax, code_.recent().size() - 1);
    as_.mov(x86::rsi, code_.recent().data());
    as_.mov(x86::rsi, x86::qword_ptr(x86::rsi, x86::rax, 3));
    as_.test(x86::rsi, x86::rsi);
    as_.jz(e_.interpreter());
    as_.cmp(x86::ecx, in_block(x86::rsi, offsetof(Block, start), 4));
    as_.jne(e_.interpreter());
    as_.mov(x86::rcx, x86::rsi);
  }

  void go_to_found_block() {
    e_.count_accesses();
    as_.mov(x86::rsi, x86::rcx);
    as_.movzx(x86::edx, in_block(x86::rsi, offsetof(Block, after_jump), 2));
    as_.add(x86::rdx, e_.clocks());
    as_.mov(e_.clocks(), x86::rdx);
    enter_within_limit();
  }

  void go_to(std::uint32_t address, unsigned clocks) {
    as_.mov(x86::rsi, code_.find(address));
    as_.mov(x86::rdx, e_.clocks());
    if (clocks > 0) {
      as_.add(x86::rdx, clocks);
      as_.mov(e_.clocks(), x86::rdx);
    }
    enter_within_limit();
  }

  // The loop of Core::run(). The block is in rsi, and the clock in rdx.
  void enter_within_limit() {
    const asmjit::Label at_limit = as_.newLabel();
    as_.cmp(x86::rdx, e_.in_core(e_.layout().limit, 8));
    as_.short_().jae(at_limit);
    as_.jmp(in_block(x86::rsi, offsetof(Block, enter), 8));
    as_.bind(at_limit);
    as_.mov(x86::rax, x86::rsi);
    as_.ret();
  }

  Emitter& e_;
  x86::Assembler& as_;
  const Block& block_;
  CodeCache& code_;
  std::vector<Step> steps_;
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

struct NativeTranslator::Runtime : asmjit::JitRuntime {};

NativeTranslator::NativeTranslator(const CoreLayout& layout)
    : layout_(layout), runtime_(std::make_unique<Runtime>()) {}

NativeTranslator::~NativeTranslator() = default;

unsigned NativeTranslator::threshold() {
  if (asmjit::Environment::host().arch() != asmjit::Arch::kX64) return 0;
  const char* chosen = std::getenv("OLDIRON_TRANSLATE_AFTER");
  return chosen == nullptr ? native::usual_threshold
                           : static_cast<unsigned>(std::strtoul(chosen, nullptr, 10));
}

void NativeTranslator::translate(Block& block, std::span<const std::byte> bytes, CodeCache& code) {
  native::Watch watch;
  asmjit::CodeHolder holder;
  holder.init(runtime_->environment());
  holder.setErrorHandler(&watch);
  native::Emitter emitter(holder, layout_);
  const auto starts = native::BlockWriter(emitter, block, bytes, code).write();
  if (!watch.fault.empty()) throw std::logic_error("a block cannot be translated: " + watch.fault);
  std::byte* entry = nullptr;
  if (runtime_->add(&entry, &holder) != asmjit::kErrorOk) return;
  block.enter = reinterpret_cast<Entry>(entry);
  for (const auto& [op, label] : starts) {
    block.ops[op].run = reinterpret_cast<Handler>(entry + holder.labelOffsetFromBase(label));
  }
}

}  // namespace oldiron::cpu
