#include "platforms/cm2/paris.hpp"

#include <fmt/format.h>

#include <cstring>

#include "platforms/cm2/transfer.hpp"
#include "platforms/cpu/fault.hpp"

namespace oldiron::cm2 {
namespace {

constexpr std::uint32_t longest_product = 256;

template <class Enum>
Enum checked(std::uint32_t value, Enum last, const char* what) {
  if (value <= static_cast<std::uint32_t>(last)) return static_cast<Enum>(value);
  throw cpu::Fault(fmt::format("{} is not {}", static_cast<int>(value), what));
}

void check_length(std::uint32_t length, std::uint32_t most) {
  if (length > most)
    throw cpu::Fault(fmt::format("a length of {}, where the most is {}", length, most));
}

Flag flag_of(std::uint32_t number) {
  return number == OLDIRON_PARIS_TEST ? Flag::test : Flag::context;
}
Where where_of(const Instruction& call) {
  return call.is_always() ? Where::everywhere : Where::selected;
}
Relation relation_of(const Instruction& call) {
  return checked(call.variant(), Relation::ge, "a relation");
}
Combiner combiner_of(const Instruction& call) {
  return checked(call.variant(), Combiner::max, "a combiner");
}

Bits constant_of(const Instruction& call, std::size_t index) {
  return Bits::of(call.is_signed() ? std::int64_t{static_cast<std::int32_t>(call[index])}
                                   : std::int64_t{call[index]});
}

Bits bits_at(const Memory::Place& place, std::uint32_t length) {
  return place.field.bits(place.offset, length);
}

}  // namespace

Paris::Paris(const Config& config, os::AddressSpace& front_end)
    : config_(config), front_end_(front_end), messages_(config.router), random_(config.seed) {}

Memory& Paris::memory() {
  if (!memory_) throw cpu::Fault("the CM-2 is not attached: call CM_init() first");
  return *memory_;
}

Bits Paris::word_at(std::uint32_t field, std::uint32_t length) {
  check_length(length, 32);
  return memory().bits(field, length);
}

Bits Paris::operand(const Instruction& call, std::size_t index, std::uint32_t length) {
  return call.has_constant() ? constant_of(call, index) : memory().bits(call[index], length);
}

Microcode Paris::microcode(const Instruction& call, std::uint32_t length) {
  return {array(), length, call.is_signed(), where_of(call)};
}

std::uint32_t Paris::keep_books(const Instruction& call) {
  switch (call.operation()) {
    case OLDIRON_PARIS_BOOT:
      if (!memory_ || call[0] != 0)
        memory_.emplace(config_.processors, config_.memory_bits, config_.timing, meter_);
      return config_.processors;
    case OLDIRON_PARIS_DETACH: memory_.reset(); return 0;
    case OLDIRON_PARIS_GEOMETRY:
      return memory().create_geometry(read_list(front_end_, call[0], call[1]));
    case OLDIRON_PARIS_ADDRESS_LENGTH: return memory().geometry(call[0]).address_bits();
    case OLDIRON_PARIS_ALLOCATE_SET: return memory().allocate_set(call[0]);
    case OLDIRON_PARIS_SET_GEOMETRY: return memory().geometry_of_set(call[0]);
    case OLDIRON_PARIS_ALLOCATE: return memory().allocate(call[0], call[1] != 0);
    case OLDIRON_PARIS_FREE:
      call[1] != 0 ? memory().free_stack_through(call[0]) : memory().free_from_heap(call[0]);
      return 0;
    case OLDIRON_PARIS_OFFSET:
      return memory().add_offset(call[0], static_cast<std::int32_t>(call[1]));
    default: return memory().free_bits();
  }
}

std::span<const std::uint32_t> Paris::probe(std::uint32_t field, std::uint32_t length) {
  values_.read(array(), word_at(field, length), length, array().selected());
  probed_.resize(std::max(probed_.size(), std::size_t{2} * array().geometry.processors()));
  std::uint32_t* next = probed_.data();
  for (const std::uint32_t processor : array().selected().processors()) {
    *next++ = processor;
    *next++ = values_.at(processor);
  }
  return {probed_.data(), next};
}

std::uint32_t Paris::execute(const Instruction& call) {
  meter_.overhead += config_.timing.call;
  switch (call.operation()) {
    case OLDIRON_PARIS_CHOOSE_SET: memory().choose_set(call[0]); break;
    case OLDIRON_PARIS_SET_FLAG: set_flag(call); break;
    case OLDIRON_PARIS_STORE_FLAG:
      array().execute({.to = memory().bits(call[0], 1),
                       .memory_table = input::flag,
                       .flag_in = flag_of(call[1]),
                       .where = where_of(call)});
      break;
    case OLDIRON_PARIS_MOVE:
      microcode(call, call[2])
          .resize(memory().bits(call[0], call[2]), operand(call, 1, call[3]), call[3]);
      break;
    case OLDIRON_PARIS_LOGIC:
    case OLDIRON_PARIS_ADD:
    case OLDIRON_PARIS_SUBTRACT:
    case OLDIRON_PARIS_MULTIPLY:
    case OLDIRON_PARIS_MOD:
    case OLDIRON_PARIS_CHOOSE: compute(call); break;
    case OLDIRON_PARIS_COMPARE:
      microcode(call, call[2])
          .compare(Flag::test, memory().bits(call[0], call[2]), relation_of(call),
                   operand(call, 1, call[2]));
      break;
    case OLDIRON_PARIS_RANDOM:
    case OLDIRON_PARIS_ADDRESS:
    case OLDIRON_PARIS_COORDINATE: fill(call); break;
    case OLDIRON_PARIS_WORD_ARRAY:
    case OLDIRON_PARIS_BIT_ARRAY: index(call); break;
    case OLDIRON_PARIS_SEND:
    case OLDIRON_PARIS_GET: route(call); break;
    case OLDIRON_PARIS_NEWS:
    case OLDIRON_PARIS_SCAN: move_on_grid(call); break;
    case OLDIRON_PARIS_WRITE:
      write_to_processor(array(), call[0], memory().bits(call[1], call[2]), call[2],
                         constant_of(call, 3));
      break;
    default: return answer(call);
  }
  return 0;
}

void Paris::set_flag(const Instruction& call) {
  const auto table = static_cast<TruthTable>(call.variant());
  const bool reads_memory = (table & input::a) >> 1U != (table & ~input::a);
  array().execute({.a = reads_memory ? memory().bits(call[2], 1) : Bits{},
                   .flag_in = flag_of(call[1]),
                   .flag_out = flag_of(call[0]),
                   .flag_table = table,
                   .where = where_of(call)});
}

void Paris::compute(const Instruction& call) {
  const std::uint32_t length = call[3];
  const Bits to = memory().bits(call[0], length);
  const Bits a = memory().bits(call[1], length);
  const Bits b = operand(call, 2, length);
  const Microcode code = microcode(call, length);
  switch (call.operation()) {
    case OLDIRON_PARIS_LOGIC: code.logic(to, a, b, static_cast<TruthTable>(call.variant())); break;
    case OLDIRON_PARIS_ADD: code.add(to, a, b); break;
    case OLDIRON_PARIS_SUBTRACT: code.subtract(to, a, b); break;
    case OLDIRON_PARIS_CHOOSE: code.choose(to, a, relation_of(call), b); break;
    default:
      check_length(length, longest_product);
      call.operation() == OLDIRON_PARIS_MOD ? code.modulo(to, a, b) : code.multiply(to, a, b);
  }
}

// Values that come from no field.
void Paris::fill(const Instruction& call) {
  const Geometry& geometry = array().geometry;
  const bool is_random = call.operation() == OLDIRON_PARIS_RANDOM;
  const bool is_coordinate = call.operation() == OLDIRON_PARIS_COORDINATE;
  const Geometry::Axis axis =
      is_coordinate ? geometry.axis(call[1]) : Geometry::Axis{0, geometry.address_bits()};
  const std::uint32_t length = is_random ? call[1] : is_coordinate ? call[2] : axis.bits;
  const Bits to = memory().bits(call[0], length);
  const std::uint32_t limit = is_random ? call[2] : 0;
  if (length < 32 && limit > 1U << length) {
    throw cpu::Fault(fmt::format("a limit of {}, for numbers of {} bits", limit, length));
  }
  values_.shape(array(), length);
  for (const std::uint32_t processor : array().selected().processors()) {
    for (unsigned word = 0; word < values_.words(); ++word) {
      values_.at(processor, word) =
          is_random && limit == 0 ? static_cast<std::uint32_t>(random_()) : 0;
    }
    if (limit != 0) values_.at(processor) = static_cast<std::uint32_t>(random_() % limit);
    if (!is_random) values_.at(processor) = (processor & axis.mask()) >> axis.shift;
  }
  values_.write(to, array().selected());
  // A random bit is a step of a shift register, and a limit takes a multiplication.
  const unsigned per_bit =
      !is_random ? move_clocks : add_clocks * (1 + (limit == 0 ? 0 : length / 2));
  meter_.compute += std::uint64_t{per_bit} * length * geometry.banks();
}

void Paris::index(const Instruction& call) {
  const bool by_words = call.operation() == OLDIRON_PARIS_WORD_ARRAY;
  const std::uint32_t length = call[3];
  const Bits value = memory().bits(call[0], length);
  const std::uint32_t element = by_words ? (length + 31) / 32 * 32 : call[6];
  check_length(length, element);
  const Indirect::Access access{
      .value = value,
      .length = length,
      .array = memory().own_place(call[1], std::uint64_t{call[5]} * element),
      .element_length = element,
      .index = word_at(call[2], call[4]),
      .index_length = call[4],
      .limit = call[5],
      .stores = call.variant() != 0};
  if (call[0] < call[1] + call[5] * element && call[1] < call[0] + length) {
    throw cpu::Fault("the value lies within the array");
  }
  by_words ? indirect_.by_words(access) : indirect_.by_bits(access);
}

void Paris::route(const Instruction& call) {
  const bool sends = call.operation() == OLDIRON_PARIS_SEND;
  const std::uint32_t length = call[3];
  const Memory::Place far = memory().place(call[sends ? 0 : 2], length);
  const Bits near = memory().bits(call[sends ? 2 : 0], length);
  Array& there = far.field.array;
  // A whole field of at most a word is taken to hold nothing but the address.
  const Memory::Place address = memory().own_place(call[1], there.geometry.address_bits());
  const bool is_whole = address.offset == 0 && address.field.length <= 32;
  const unsigned address_length = is_whole ? address.field.length : there.geometry.address_bits();
  const Messages::Transfer transfer{.here = array(),
                                    .there = there,
                                    .to = sends ? bits_at(far, length) : near,
                                    .address = bits_at(address, address_length),
                                    .address_length = address_length,
                                    .from = sends ? near : bits_at(far, length),
                                    .length = length};
  if (!sends) return messages_.get(transfer);
  Bits notify;
  if (call[4] != 0) {
    const Memory::Place bit = memory().place(call[4], 1);
    if (&bit.field.array != &there)
      throw cpu::Fault("the notify bit belongs to another VP set than the destination");
    notify = bits_at(bit, 1);
  }
  messages_.send(transfer, combiner_of(call), call.is_signed(), notify);
}

void Paris::move_on_grid(const Instruction& call) {
  const Grid::Move move{.array = array(),
                        .to = memory().bits(call[0], call[3]),
                        .from = memory().bits(call[1], call[3]),
                        .length = call[3],
                        .axis = array().geometry.axis(call[2]),
                        .upward = !checked(call[4], true, "CM_upward or CM_downward")};
  if (call.operation() == OLDIRON_PARIS_NEWS)
    return call.variant() != 0 ? grid_.send(move) : grid_.get(move);
  const auto segments = checked(call[6], Grid::Segments::start_bit, "a segment mode");
  grid_.scan(move,
             {.how = combiner_of(call),
              .is_signed = call.is_signed(),
              .inclusive = !checked(call[5], true, "CM_inclusive or CM_exclusive"),
              .segments = segments,
              .marks = segments == Grid::Segments::none ? Bits{} : memory().bits(call[7], 1)});
}

std::uint32_t Paris::answer(const Instruction& call) {
  switch (call.operation()) {
    case OLDIRON_PARIS_READ:
      return read_from_processor(array(), call[0], word_at(call[1], call[2]), call[2],
                                 call.is_signed());
    case OLDIRON_PARIS_GLOBAL_EXTREME:
      return microcode(call, call[1])
          .global_extreme(word_at(call[0], call[1]), call.variant() != 0);
    case OLDIRON_PARIS_GLOBAL_OR:
      return microcode(call, call[1]).global_or(word_at(call[0], call[1]));
    case OLDIRON_PARIS_GLOBAL_SUM:
      return grid_.sum(array(), word_at(call[0], call[1]), call[1], call.is_signed());
    case OLDIRON_PARIS_GLOBAL_FLAG: {
      if (call.variant() == 0) return array().any(flag_of(call[0])) ? 1 : 0;
      const Bits bit = array().scratch(1);
      array().execute({.to = bit, .memory_table = input::flag, .flag_in = flag_of(call[0])});
      return grid_.sum(array(), bit, 1, false);
    }
    case OLDIRON_PARIS_BLOCK: {
      oldiron_paris_block block{};
      std::memcpy(&block, front_end_.touch(call[2], sizeof block, os::readable).data(),
                  sizeof block);
      transfer_block(array(), memory().bits(call[0], call[1]), call[1], front_end_, block,
                     call.variant() != 0);
      return 0;
    }
    default: throw cpu::Fault(fmt::format("no Paris operation {}", call.operation()));
  }
}

}  // namespace oldiron::cm2
