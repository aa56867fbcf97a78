#include "workloads/logic/host/generators.hpp"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <charconv>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/logic/host/netlist_builder.hpp"

namespace oldiron::logic {
namespace {

using enum Gate::Type;
using Signal = NetlistBuilder::Signal;
using Bus = std::vector<Signal>;  // the least significant bit first

class Schematic {
 public:
  explicit Schematic(const std::string& name) : builder_(name) {}

  Signal gate(Gate::Type type, Bus inputs) {
    return builder_.define(fmt::format("n{}", ++unnamed_),
                           {.type = type, .inputs = std::move(inputs)});
  }
  // A gate for each bit of `sources`, named after the bus.
  Bus drive(std::string_view name, Gate::Type type, const Bus& sources) {
    Bus bus;
    for (const Signal source : sources) {
      bus.push_back(
          builder_.define(bit_name(name, bus.size()), {.type = type, .inputs = {source}}));
    }
    return bus;
  }
  Bus inputs(std::string_view name, unsigned bits) {
    Bus bus(bits);
    for (unsigned bit = 0; bit < bits; ++bit) {
      bus[bit] = builder_.define(bit_name(name, bit), {.type = input});
    }
    return bus;
  }
  // A bus that is driven later.
  Bus feedback(std::string_view name, unsigned bits) {
    Bus bus(bits);
    for (unsigned bit = 0; bit < bits; ++bit) bus[bit] = builder_.use(bit_name(name, bit));
    return bus;
  }
  Netlist finish(const Bus& outputs) {
    for (const Signal output : outputs) builder_.add_output(output);
    return std::move(builder_).finish();
  }

  // A ripple-carry adder. `left` is at least as wide as `right`, and the sum is a bit wider.
  Bus add(const Bus& left, const Bus& right) {
    Bus sum{gate(xor_gate, {left[0], right[0]})};
    Signal carry = gate(and_gate, {left[0], right[0]});
    for (std::size_t bit = 1; bit < left.size(); ++bit) {
      const bool is_full = bit < right.size();
      const Signal half = is_full ? gate(xor_gate, {left[bit], right[bit]}) : left[bit];
      sum.push_back(gate(xor_gate, {half, carry}));
      carry = gate(and_gate, {half, carry});
      if (is_full) carry = gate(or_gate, {carry, gate(and_gate, {left[bit], right[bit]})});
    }
    sum.push_back(carry);
    return sum;
  }

 private:
  static std::string bit_name(std::string_view bus, std::size_t bit) {
    return fmt::format("{}{}", bus, bit);
  }

  NetlistBuilder builder_;
  unsigned unnamed_ = 0;
};

// p = a * b, with a row of adders for each bit of b.
Netlist multiplier(const std::string& name, unsigned bits) {
  Schematic schematic(name);
  const Bus a = schematic.inputs("a", bits);
  Bus product;
  Bus upper;
  for (const Signal b : schematic.inputs("b", bits)) {
    Bus row;
    for (const Signal bit : a) row.push_back(schematic.gate(and_gate, {bit, b}));
    if (!upper.empty()) row = schematic.add(row, upper);
    product.push_back(row.front());
    upper.assign(row.begin() + 1, row.end());
  }
  product.insert(product.end(), upper.begin(), upper.end());
  return schematic.finish(schematic.drive("p", buffer, product));
}

// q = d, corrected by the check bits c of a Hamming code. The data have the positions that are no
// power of two, and check bit k is the parity of those with bit k set.
Netlist corrector(const std::string& name, unsigned bits) {
  std::vector<unsigned> positions;
  for (unsigned position = 3; positions.size() < bits; ++position) {
    if (!std::has_single_bit(position)) positions.push_back(position);
  }
  Schematic schematic(name);
  const Bus data = schematic.inputs("d", bits);
  const Bus checks = schematic.inputs("c", static_cast<unsigned>(std::bit_width(positions.back())));
  std::vector<std::array<Signal, 2>> syndrome_is;
  for (unsigned check = 0; check < checks.size(); ++check) {
    Bus covered{checks[check]};
    for (unsigned bit = 0; bit < bits; ++bit) {
      if ((positions[bit] >> check & 1U) != 0) covered.push_back(data[bit]);
    }
    const Signal odd = schematic.gate(xor_gate, covered);
    syndrome_is.push_back({schematic.gate(inverter, {odd}), odd});
  }
  Bus corrected;
  for (unsigned bit = 0; bit < bits; ++bit) {
    Bus match;
    for (unsigned check = 0; check < checks.size(); ++check) {
      match.push_back(syndrome_is[check][positions[bit] >> check & 1U]);
    }
    corrected.push_back(schematic.gate(xor_gate, {data[bit], schematic.gate(and_gate, match)}));
  }
  return schematic.finish(schematic.drive("q", buffer, corrected));
}

// An accumulator and a shift register that feed each other. At a tick, sum += shift ^ x, and shift
// moves up and takes in the XNOR of its top bit and both ends of sum, so it is busy even without
// input.
Netlist sequential(const std::string& name, unsigned bits) {
  Schematic schematic(name);
  const Bus x = schematic.inputs("x", bits);
  const Bus sum = schematic.feedback("sum", bits);
  Bus shift = schematic.feedback("shift", bits);
  Bus addend(bits);
  for (unsigned bit = 0; bit < bits; ++bit) {
    addend[bit] = schematic.gate(xor_gate, {shift[bit], x[bit]});
  }
  Bus next_sum = schematic.add(sum, addend);
  next_sum.pop_back();
  schematic.drive("sum", flip_flop, next_sum);
  shift.insert(shift.begin(), schematic.gate(xnor_gate, {shift.back(), sum.back(), sum.front()}));
  shift.pop_back();
  schematic.drive("shift", flip_flop, shift);
  return schematic.finish(sum);
}

struct Generator {
  std::string_view name;
  unsigned usual_bits;
  unsigned most_bits;
  Netlist (*generate)(const std::string&, unsigned);
};

constexpr unsigned fewest_bits = 2;
constexpr std::array generators{Generator{"multiplier", 16, 256, multiplier},
                                Generator{"corrector", 32, 16384, corrector},
                                Generator{"sequential", 32, 16384, sequential}};

}  // namespace

std::optional<GeneratedCircuit> GeneratedCircuit::named(std::string_view name) {
  const std::string lower = lower_case(name);
  const std::size_t dash = lower.find('-');
  for (const Generator& generator : generators) {
    if (generator.name != lower.substr(0, dash)) continue;
    if (dash == std::string::npos) return {{lower, generator.usual_bits, generator.generate}};
    unsigned bits = 0;
    const char* end = lower.data() + lower.size();
    if (std::from_chars(lower.data() + dash + 1, end, bits).ptr != end || bits < fewest_bits ||
        bits > generator.most_bits) {
      throw InputError(fmt::format("logic.circuit cannot be {}: {}-N takes N from {} to {} bits",
                                   quote(name), generator.name, fewest_bits, generator.most_bits));
    }
    return {{lower, bits, generator.generate}};
  }
  return std::nullopt;
}

}  // namespace oldiron::logic
