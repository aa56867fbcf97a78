#include "platforms/cpu/i386_costs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "base/csv.hpp"
#include "include/guest/oldiron/calls.h"

namespace oldiron::cpu {
namespace {

std::string table_name(ZydisMnemonic mnemonic) {
  static const std::map<ZydisMnemonic, std::string> renamed{
      {ZYDIS_MNEMONIC_PUSHAD, "PUSHA"}, {ZYDIS_MNEMONIC_POPAD, "POPA"},
      {ZYDIS_MNEMONIC_PUSHFD, "PUSHF"}, {ZYDIS_MNEMONIC_POPFD, "POPF"},
      {ZYDIS_MNEMONIC_FWAIT, "WAIT"},   {ZYDIS_MNEMONIC_PAUSE, "NOP"},
      {ZYDIS_MNEMONIC_FFREEP, "FFREE"}};
  if (const auto found = renamed.find(mnemonic); found != renamed.end()) return found->second;
  std::string name = ZydisMnemonicGetString(mnemonic);
  for (char& letter : name) letter = static_cast<char>(std::toupper(letter));
  return name;
}

// The names that the table may use for an operand, most exact first.
std::vector<std::string> spellings(const Operand& operand) {
  const std::string bits = std::to_string(operand.bits);
  switch (operand.kind) {
    case OperandKind::general: return {"r" + bits, "r", "r/m", "count", "ax"};
    case OperandKind::memory: return {"m" + bits, "m", "r/m"};
    case OperandKind::immediate: return {"imm" + bits, "imm", "count", "rel", "rel8"};
    case OperandKind::segment: return {"sreg"};
    default: return {};
  }
}

std::vector<std::string> forms_of(const Instruction& instruction) {
  if (instruction.has(OperandKind::x87) && !instruction.has(OperandKind::memory)) return {"st", ""};
  std::vector<std::string> forms{""};
  for (const Operand& operand : instruction.operands) {
    std::vector<std::string> longer;
    for (const std::string& form : forms) {
      for (const std::string& word : spellings(operand)) {
        longer.push_back(form.empty() ? word : fmt::format("{},{}", form, word));
      }
    }
    if (!longer.empty()) forms = std::move(longer);
  }
  forms.insert(forms.end(), {"", "st"});
  return forms;
}

// A note that begins "+3n" or "+4(n-1)" gives the clocks of each step.
unsigned step_clocks(const std::string& note) {
  const bool stepped = note.size() > 1 && note[0] == '+' && std::isdigit(note[1]) != 0;
  return stepped ? static_cast<unsigned>(std::stoul(note.substr(1))) : 0;
}

// The integer unit waits for whatever comes back from the coprocessor.
bool returns_a_value(const Instruction& instruction) {
  const Operand& first = instruction.operands[0];
  return (first.written && !first.is(OperandKind::x87)) ||
         instruction.mnemonic == ZYDIS_MNEMONIC_FWAIT;
}

}  // namespace

I386Costs::I386Costs(std::string_view table_csv, Options options) : options_(options) {
  const CsvTable table(table_csv, "i386-clocks.csv");
  for (const CsvTable::Row& entry : table.rows()) {
    rows_[{entry.text("mnemonic"), entry.text("form")}] = {
        static_cast<unsigned>(entry.number("min")), static_cast<unsigned>(entry.number("max")),
        step_clocks(entry.text("note"))};
  }
}

const I386Costs::Row& I386Costs::row(const std::string& mnemonic, const std::string& form) const {
  const auto found = rows_.find({mnemonic, form});
  if (found == rows_.end()) throw std::logic_error("no clock count for " + mnemonic + " " + form);
  return found->second;
}

const I386Costs::Row& I386Costs::row(const std::string& mnemonic,
                                     const Instruction& instruction) const {
  const std::vector<std::string> forms = forms_of(instruction);
  for (const std::string& form : forms) {
    if (const auto found = rows_.find({mnemonic, form}); found != rows_.end()) return found->second;
  }
  return row(mnemonic, forms.front());
}

unsigned I386Costs::clocks(const std::string& mnemonic, const std::string& form) const {
  return row(mnemonic, form).min;
}

unsigned I386Costs::x87_clocks(const Row& row) const {
  return row.min +
         static_cast<unsigned>(std::lround((row.max - row.min) * options_.fpu_range_point));
}

Cost I386Costs::price(const Instruction& instruction) const {
  if (instruction.family == Family::machine_call) {
    // The clock is a register on the processor's board. The other calls only observe.
    const bool reads_clock =
        instruction.memory.displacement == OLDIRON_CALL_BASE + OLDIRON_CALL_MICROSECONDS;
    return {.clocks = reads_clock ? clocks("MOV", "r,m") : 0};
  }
  Cost cost;
  if (const std::optional<Cost> substitute = price_substitute(instruction)) {
    cost = *substitute;
    cost.substituted = true;
  } else {
    cost = instruction.family == Family::x87 ? price_x87(instruction) : price_integer(instruction);
  }
  if (instruction.memory.base != always_zero && instruction.memory.index != always_zero) {
    cost.clocks += options_.index_clocks;
  }
  cost.after_jump = instruction.parts;
  return cost;
}

Cost I386Costs::price_branch(const std::string& mnemonic) const {
  const unsigned not_taken = clocks(mnemonic, "not-taken");
  return {.clocks = not_taken, .per_step = clocks(mnemonic, "taken") - not_taken};
}

Cost I386Costs::price_string(const Instruction& instruction) const {
  std::string name = table_name(instruction.mnemonic).substr(0, 4);
  if (instruction.repeat != Repeat::once) {
    name.insert(0, name == "CMPS" || name == "SCAS" ? "REPcc_" : "REP_");
  }
  const Row& found = row(name, "");
  return {.clocks = found.min, .per_step = found.per_step};
}

Cost I386Costs::price_integer(const Instruction& instruction) const {
  if (instruction.family == Family::jump_if) return price_branch("Jcc");
  if (instruction.family == Family::set_if) return {.clocks = row("SETcc", instruction).min};
  if (instruction.family == Family::string) return price_string(instruction);
  const std::string name = table_name(instruction.mnemonic);
  const bool in_memory = instruction.has(OperandKind::memory);
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_JECXZ: return price_branch(name);
    case ZYDIS_MNEMONIC_MUL:
    case ZYDIS_MNEMONIC_IMUL:
      // Every form starts from the same count and takes a clock for each further multiplier bit.
      return {.clocks = clocks(name, in_memory ? "m32" : "r32"), .per_step = 1};
    case ZYDIS_MNEMONIC_XCHG: return {.clocks = clocks(name, in_memory ? "r,m" : "r,r")};
    case ZYDIS_MNEMONIC_RET: return {.clocks = clocks(name, "near")};
    case ZYDIS_MNEMONIC_INTO: return {.clocks = clocks(name, "not-taken")};
    case ZYDIS_MNEMONIC_INT:
      return {.clocks = clocks(name, "inner privilege") + clocks("IRET", "outer privilege")};
    case ZYDIS_MNEMONIC_ENTER: {
      const unsigned level = instruction.operands[1].value % 32;
      if (level < 2) return {.clocks = clocks(name, level == 0 ? "imm,0" : "imm,1")};
      return {.clocks = clocks(name, "imm,n") + row(name, "imm,n").per_step * (level - 1)};
    }
    default: {
      const Row& found = row(name, instruction);
      return {.clocks = found.min, .per_step = found.per_step};
    }
  }
}

Cost I386Costs::price_x87(const Instruction& instruction) const {
  const unsigned total = x87_clocks(row(table_name(instruction.mnemonic), instruction));
  const unsigned issue = std::min(total, options_.fpu_issue_clocks);
  return {.clocks = returns_a_value(instruction) ? total : issue, .coprocessor = total};
}

// Instructions later than the 386 cost what the 386 code for the same job would.
std::optional<Cost> I386Costs::price_substitute(const Instruction& instruction) const {
  const bool in_memory = instruction.has(OperandKind::memory);
  const unsigned branch = clocks("Jcc", "not-taken");
  const unsigned load = clocks("MOV", in_memory ? "r,m" : "r,r");
  const unsigned compare_and_store = clocks("CMP", "r,m") + branch + clocks("MOV", "m,r");
  const unsigned guard_lock = instruction.locked ? 2 * clocks("XCHG", "r,m") : 0;
  if (instruction.family == Family::move_if) {
    const unsigned skipped = clocks("Jcc", "taken") + 2;  // a typical next instruction's parts
    return Cost{.clocks = branch + load, .per_step = skipped - std::min(skipped, branch + load)};
  }
  switch (instruction.mnemonic) {
    case ZYDIS_MNEMONIC_CMPXCHG: return Cost{.clocks = compare_and_store + guard_lock};
    case ZYDIS_MNEMONIC_CMPXCHG8B: return Cost{.clocks = 2 * compare_and_store + guard_lock};
    case ZYDIS_MNEMONIC_XADD:
      return Cost{.clocks = load + clocks("ADD", in_memory ? "m,r" : "r,r") + guard_lock};
    case ZYDIS_MNEMONIC_BSWAP: return Cost{.clocks = 3 * clocks("ROL", "r,count")};
    case ZYDIS_MNEMONIC_TZCNT:
      return Cost{.clocks = clocks("BSF", "r,r/m"), .per_step = row("BSF", "r,r/m").per_step};
    case ZYDIS_MNEMONIC_CPUID: return Cost{.clocks = 4 * clocks("MOV", "r,imm")};
    case ZYDIS_MNEMONIC_RDTSC: return Cost{.clocks = 2 * clocks("MOV", "r,m")};
    case ZYDIS_MNEMONIC_NOP:
      if (instruction.opcode == 0x90) return std::nullopt;
      return Cost{.clocks = clocks("NOP", "")};
    case ZYDIS_MNEMONIC_FCOMI:
    case ZYDIS_MNEMONIC_FCOMIP:
    case ZYDIS_MNEMONIC_FUCOMI:
    case ZYDIS_MNEMONIC_FUCOMIP:
      return Cost{.clocks = clocks("FCOM", "st") + clocks("FNSTSW", "ax") + clocks("SAHF", "")};
    default:
      if (!table_name(instruction.mnemonic).starts_with("FCMOV")) return std::nullopt;
      return Cost{.clocks = branch + clocks("FST", "st")};
  }
}

}  // namespace oldiron::cpu
