#include "platforms/cm2/memory.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "platforms/cpu/fault.hpp"

namespace oldiron::cm2 {
namespace {

// A field's id is its slot and then an offset, so that programs can add to it.
constexpr unsigned offset_bits = 20;
constexpr std::uint32_t slots = 1U << (32 - offset_bits);
constexpr std::size_t most_sets = 256;
constexpr std::size_t most_geometries = 65536;

template <class... Values>
[[noreturn, gnu::cold]] void refuse(fmt::format_string<Values...> cause, Values&&... values) {
  throw cpu::Fault(fmt::format(cause, std::forward<Values>(values)...));
}

std::size_t index_of(std::uint32_t id, std::size_t count, const char* what) {
  if (id == 0 || id > count) refuse("{} is not the id of a {}", id, what);
  return id - 1;
}

}  // namespace

Memory::Memory(std::uint32_t processors, std::uint32_t bits_each, const Timing& timing,
               Meter& meter)
    : processors_(processors),
      bits_each_(bits_each),
      timing_(timing),
      meter_(meter),
      fields_(slots) {
  choose_set(allocate_set(create_geometry({processors})));
}

std::uint32_t Memory::create_geometry(const std::vector<std::uint32_t>& sides) {
  if (geometries_.size() == most_geometries) refuse("more than {} geometries", most_geometries);
  geometries_.emplace_back(sides, processors_);
  return static_cast<std::uint32_t>(geometries_.size());
}

const Geometry& Memory::geometry(std::uint32_t id) const {
  return geometries_[index_of(id, geometries_.size(), "geometry")];
}

std::uint32_t Memory::allocate_set(std::uint32_t geometry_id) {
  if (sets_.size() == most_sets) refuse("more than {} VP sets", most_sets);
  sets_.emplace_back(geometry(geometry_id), timing_, meter_);
  geometry_ids_.push_back(geometry_id);
  return static_cast<std::uint32_t>(sets_.size());
}

std::uint32_t Memory::geometry_of_set(std::uint32_t id) const {
  return geometry_ids_[index_of(id, sets_.size(), "VP set")];
}

void Memory::choose_set(std::uint32_t id) {
  current_ = &sets_[index_of(id, sets_.size(), "VP set")];
}

std::uint32_t Memory::allocate(std::uint32_t length, bool on_stack) {
  const std::uint32_t banks = current_->geometry.banks();
  if (static_cast<std::int32_t>(length) <= 0)
    refuse("a field of length {}", static_cast<std::int32_t>(length));
  if (length > free_bits()) {
    refuse(
        "out of processor memory: a field of {} bits at a VP ratio of {} needs {}, and {} of each "
        "processor's {} bits are free (see array.memory)",
        length, banks, std::uint64_t{length} * banks, bits_each_ - used_bits_, bits_each_);
  }
  // Slots go round, so that the id of a freed field stays bad for as long as it can.
  for (std::uint32_t tried = 1; tried < slots; ++tried) {
    last_slot_ = last_slot_ % (slots - 1) + 1;
    if (fields_[last_slot_]) continue;
    fields_[last_slot_] = std::make_unique<Field>(*current_, length);
    used_bits_ += length * banks;
    if (on_stack) stack_.push_back(last_slot_);
    return last_slot_ << offset_bits;
  }
  refuse("more than {} fields at once", slots - 1);
}

std::uint32_t Memory::whole_field(std::uint32_t id, bool on_stack) const {
  if (place(id, 1).offset != 0)
    refuse("only a whole field can be deallocated, not an offset into one");
  const std::uint32_t slot = id >> offset_bits;
  if ((std::ranges::find(stack_, slot) != stack_.end()) != on_stack) {
    refuse("the field is on the {}", on_stack ? "heap, not the stack" : "stack, not the heap");
  }
  return slot;
}

void Memory::release(std::uint32_t slot) {
  used_bits_ -= fields_[slot]->length * fields_[slot]->array.geometry.banks();
  fields_[slot].reset();
}

void Memory::free_from_heap(std::uint32_t id) { release(whole_field(id, false)); }

void Memory::free_stack_through(std::uint32_t id) {
  for (const std::uint32_t last = whole_field(id, true); fields_[last]; stack_.pop_back()) {
    release(stack_.back());
  }
}

std::uint32_t Memory::add_offset(std::uint32_t id, std::int32_t bits) const {
  const Place from = place(id, 1);
  if (const std::int64_t offset = std::int64_t{from.offset} + bits;
      offset < 0 || offset >= from.field.length) {
    refuse("an offset of {} lies outside a field of {} bits", offset, from.field.length);
  }
  return id + static_cast<std::uint32_t>(bits);
}

Memory::Place Memory::place(std::uint32_t id, std::uint64_t length) const {
  Field* field = fields_[id >> offset_bits].get();
  const std::uint32_t offset = id & ((1U << offset_bits) - 1);
  if (field == nullptr) {
    if (id == 0) refuse("CM_no_field, where a field is needed");
    refuse("{:#x} is not the id of a field, or its field has been deallocated", id);
  }
  if (length == 0) refuse("a length of 0");
  if (offset + length > field->length) {
    refuse("a length of {} from bit {} runs past the end of a field of {} bits", length, offset,
           field->length);
  }
  return {*field, offset};
}

Memory::Place Memory::own_place(std::uint32_t id, std::uint64_t length) const {
  const Place found = place(id, length);
  if (&found.field.array != current_)
    refuse("the field belongs to another VP set than the current one");
  return found;
}

}  // namespace oldiron::cm2
