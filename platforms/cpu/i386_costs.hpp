#pragma once

#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "platforms/cpu/cost_model.hpp"

namespace oldiron::cpu {

// The 80386 and 80387, from the clock counts in i386-clocks.csv.
class I386Costs final : public CostModel {
 public:
  struct Options {
    unsigned index_clocks = 0;       // for an address with both a base and an index
    unsigned misaligned_clocks = 0;  // for an operand across a 4-byte boundary
    unsigned fpu_issue_clocks = 0;   // the integer unit's share of an overlapped x87 instruction
    double fpu_range_point = 0;      // 0 takes the low end of an x87 range, 1 the high end
  };

  I386Costs(std::string_view table_csv, Options options);

  Cost price(const Instruction& instruction) const override;
  unsigned misaligned_clocks() const override { return options_.misaligned_clocks; }

 private:
  struct Row {
    unsigned min = 0;
    unsigned max = 0;
    unsigned per_step = 0;
  };

  const Row& row(const std::string& mnemonic, const std::string& form) const;
  const Row& row(const std::string& mnemonic, const Instruction& instruction) const;
  unsigned clocks(const std::string& mnemonic, const std::string& form) const;
  unsigned x87_clocks(const Row& row) const;
  Cost price_integer(const Instruction& instruction) const;
  Cost price_branch(const std::string& mnemonic) const;
  Cost price_string(const Instruction& instruction) const;
  Cost price_x87(const Instruction& instruction) const;
  std::optional<Cost> price_substitute(const Instruction& instruction) const;

  std::map<std::pair<std::string, std::string>, Row> rows_;
  Options options_;
};

}  // namespace oldiron::cpu
