#include "platforms/cm2/transfer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "platforms/cpu/fault.hpp"

namespace oldiron::cm2 {
namespace {

Plane* planes_of(Array& array, std::uint32_t address, Bits field, unsigned length) {
  if (address >= array.geometry.processors()) {
    throw cpu::Fault(fmt::format("the send address {}, in a VP set of {} processors", address,
                                 array.geometry.processors()));
  }
  array.meter.global += std::uint64_t{move_clocks} * length + array.timing.front_end_word;
  return field.in_tile(address / tile_processors);
}

struct Element {
  std::uint32_t processor;
  std::uint64_t index;  // in the front end's array
};

std::vector<Element> elements_of(const Geometry& geometry, os::AddressSpace& memory,
                                 const oldiron_paris_block& block) {
  if (block.rank != geometry.rank()) {
    throw cpu::Fault(
        fmt::format("an array of rank {}, for a geometry of rank {}", block.rank, geometry.rank()));
  }
  const auto list = [&](os::Address address) { return read_list(memory, address, block.rank); };
  const auto offsets = list(block.offsets);
  const auto starts = list(block.starts);
  const auto ends = list(block.ends);
  const auto axes = list(block.axes);
  const auto sides = list(block.dimensions);
  std::vector<Element> elements{{0, 0}};
  std::uint64_t size = block.element_bytes;
  for (std::size_t i = 0; i < block.rank; ++i) {
    const Geometry::Axis axis = geometry.axis(axes[i]);
    if (std::ranges::count(axes, axes[i]) > 1)
      throw cpu::Fault(fmt::format("the axis {} is named twice", axes[i]));
    if (starts[i] > ends[i] || ends[i] > 1U << axis.bits) {
      throw cpu::Fault(fmt::format("coordinates from {} to {}, on an axis of {}", starts[i],
                                   ends[i], 1U << axis.bits));
    }
    const std::uint32_t count = ends[i] - starts[i];
    size *= sides[i];
    if (std::uint64_t{offsets[i]} + count > sides[i] || size > UINT32_MAX) {
      throw cpu::Fault(fmt::format("{} elements from {} on, where the front end's array has {}",
                                   count, offsets[i], sides[i]));
    }
    std::vector<Element> longer;
    longer.reserve(elements.size() * count);
    for (const Element& outer : elements) {
      for (std::uint32_t step = 0; step < count; ++step) {
        longer.push_back({outer.processor | (starts[i] + step) << axis.shift,
                          outer.index * sides[i] + offsets[i] + step});
      }
    }
    elements = std::move(longer);
  }
  return elements;
}

}  // namespace

std::vector<std::uint32_t> read_list(os::AddressSpace& memory, os::Address list,
                                     std::uint32_t count) {
  constexpr std::uint32_t highest_rank = 31;
  if (count == 0 || count > highest_rank) {
    throw cpu::Fault(
        fmt::format("a rank of {}, not 1 to {}", static_cast<int>(count), highest_rank));
  }
  std::vector<std::uint32_t> words(count);
  std::memcpy(words.data(), memory.touch(list, 4 * count, os::readable).data(),
              std::size_t{4} * count);
  return words;
}

std::uint32_t read_from_processor(Array& array, std::uint32_t address, Bits field, unsigned length,
                                  bool is_signed) {
  const Plane* planes = planes_of(array, address, field, length);
  std::uint32_t value = 0;
  for (unsigned bit = 0; bit < length; ++bit) {
    const bool is_sign = is_signed && bit + 1 == length;
    if (planes[bit][address % tile_processors]) value |= (is_sign ? UINT32_MAX : 1U) << bit;
  }
  return value;
}

void write_to_processor(Array& array, std::uint32_t address, Bits field, unsigned length,
                        Bits constant) {
  Plane* planes = planes_of(array, address, field, length);
  for (unsigned bit = 0; bit < length; ++bit)
    planes[bit].set(address % tile_processors, constant.constant_bit(bit));
}

void transfer_block(Array& array, Bits field, unsigned length, os::AddressSpace& memory,
                    const oldiron_paris_block& block, bool to_array) {
  const std::uint32_t bytes = block.element_bytes;
  if (!std::has_single_bit(bytes) || bytes > 8) {
    throw cpu::Fault(fmt::format("a format of {}: an element has 1, 2, 4 or 8 bytes", bytes));
  }
  if (length > 8 * bytes)
    throw cpu::Fault(fmt::format("a length of {}, for elements of {} bytes", length, bytes));
  const std::vector<Element> elements = elements_of(array.geometry, memory, block);
  Selection& which = array.spare_selection();
  for (const Element& element : elements) which.add(element.processor);
  which.recount(array.everyone().tiles());
  Column values;
  values.read(array, field, length, which);
  for (const auto [processor, index] : elements) {
    const auto address = static_cast<os::Address>(block.array + index * bytes);
    std::byte* element =
        memory.touch(address, bytes, to_array ? os::readable : os::writable).data();
    std::array<std::uint32_t, 2> words{};
    if (to_array) std::memcpy(words.data(), element, bytes);
    for (unsigned word = 0; word < values.words(); ++word)
      std::swap(words[word], values.at(processor, word));
    if (!to_array) std::memcpy(element, words.data(), bytes);
  }
  if (to_array) values.write(field, which);
  array.meter.global += elements.size() * values.words() * array.timing.front_end_word;
}

}  // namespace oldiron::cm2
