#include "platforms/cm2/indirect.hpp"

#include <fmt/format.h>

#include <utility>

#include "platforms/cm2/microcode.hpp"
#include "platforms/cpu/fault.hpp"

namespace oldiron::cm2 {
namespace {

[[noreturn, gnu::cold]] void refuse_index(std::uint32_t processor, std::uint32_t index,
                                          std::uint32_t limit) {
  throw cpu::Fault(fmt::format("processor {} uses the index {}, in an array of {} elements",
                               processor, index, limit));
}

}  // namespace

void Indirect::read_indices(const Access& access) {
  const Array& array = access.array.field.array;
  indices_.read(array, access.index, access.index_length, array.selected());
  if (access.limit >= std::uint64_t{1} << access.index_length) return;
  for (const std::uint32_t processor : array.selected().processors()) {
    if (indices_.at(processor) >= access.limit)
      refuse_index(processor, indices_.at(processor), access.limit);
  }
}

void Indirect::by_words(const Access& access) {
  Array& array = access.array.field.array;
  const unsigned each = access.element_length / 32;
  array.meter.indirect += (std::uint64_t{move_clocks} * (access.index_length + access.length) +
                           std::uint64_t{each} * array.timing.indirect_word) *
                          array.geometry.banks();
  if (array.selected().empty()) return;
  read_indices(access);
  if (access.stores) {
    values_.read(array, access.value, access.length, array.selected());
  } else {
    values_.shape(array, access.length);
  }
  const Field::Words words = access.array.field.words(access.array.offset, access.limit * each);
  const std::span processors = array.selected().processors();
  for (unsigned word = 0; word < each; ++word) {
    const std::uint32_t* indices = &indices_.at(0);
    std::uint32_t* values = &values_.at(0, word);
    const std::uint32_t kept =
        access.length >= 32 * (word + 1) ? 0 : UINT32_MAX << access.length % 32;
    const auto element_of = [=](std::uint32_t processor) -> std::uint32_t& {
      return words.of(processor)[indices[processor] * each + word];
    };
    if (access.stores) {
      // Each processor's array has lines of its own, and a store often begins a new one.
      for (const std::uint32_t processor : processors)
        __builtin_prefetch(&element_of(processor), 1);
      for (const std::uint32_t processor : processors)
        element_of(processor) = (element_of(processor) & kept) | values[processor];
    } else {
      for (const std::uint32_t processor : processors) values[processor] = element_of(processor);
    }
  }
  if (!access.stores) values_.write(access.value, array.selected());
}

void Indirect::by_bits(const Access& access) {
  Array& array = access.array.field.array;
  if (access.limit < std::uint64_t{1} << access.index_length) read_indices(access);
  const Bits elements =
      access.array.field.bits(access.array.offset, access.limit * access.element_length);
  const std::uint64_t computed = array.meter.compute;
  // A copy, since the value may be where the index is.
  const Bits index = array.scratch(access.index_length);
  const Microcode on_index(array, access.index_length);
  on_index.move(index, access.index);
  for (std::uint32_t i = 0; i < access.limit; ++i) {
    on_index.compare(Flag::gate, index, Relation::eq, Bits::of(i));
    const Bits element = elements + i * access.element_length;
    Microcode(array, access.length, false, Where::gated)
        .move(access.stores ? element : access.value, access.stores ? access.value : element);
  }
  array.meter.indirect += std::exchange(array.meter.compute, computed) - computed;
}

}  // namespace oldiron::cm2
