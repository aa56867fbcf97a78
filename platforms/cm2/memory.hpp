#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "platforms/cm2/field.hpp"

namespace oldiron::cm2 {

// Paris's book-keeping: geometries, sets of virtual processors, and the fields that share each
// physical processor's memory. Ids count from 1. Every misuse throws cpu::Fault.
class Memory {
 public:
  struct Place {
    Field& field;
    std::uint32_t offset;
  };

  // Starts with one set, a line of the physical processors.
  Memory(std::uint32_t processors, std::uint32_t bits_each, const Timing& timing, Meter& meter);

  std::uint32_t create_geometry(const std::vector<std::uint32_t>& sides);
  const Geometry& geometry(std::uint32_t id) const;
  std::uint32_t allocate_set(std::uint32_t geometry_id);
  std::uint32_t geometry_of_set(std::uint32_t id) const;
  void choose_set(std::uint32_t id);
  Array& array() const { return *current_; }

  // Of a virtual processor of the current set.
  std::uint32_t free_bits() const { return (bits_each_ - used_bits_) / current_->geometry.banks(); }
  std::uint32_t allocate(std::uint32_t length, bool on_stack);
  void free_from_heap(std::uint32_t id);
  void free_stack_through(std::uint32_t id);
  std::uint32_t add_offset(std::uint32_t id, std::int32_t bits) const;

  // Of a field of any set, that has `length` bits from there on.
  Place place(std::uint32_t id, std::uint64_t length) const;
  // The same for the current set.
  Place own_place(std::uint32_t id, std::uint64_t length) const;
  Bits bits(std::uint32_t id, std::uint32_t length) const {
    const Place found = own_place(id, length);
    return found.field.bits(found.offset, length);
  }

 private:
  std::uint32_t whole_field(std::uint32_t id, bool on_stack) const;
  void release(std::uint32_t slot);

  std::uint32_t processors_;
  std::uint32_t bits_each_;
  const Timing& timing_;
  Meter& meter_;
  std::vector<Geometry> geometries_;
  std::deque<Array> sets_;
  std::vector<std::uint32_t> geometry_ids_;  // of each set
  Array* current_ = nullptr;
  std::vector<std::unique_ptr<Field>> fields_;
  std::vector<std::uint32_t> stack_;
  std::uint32_t last_slot_ = 0;
  std::uint32_t used_bits_ = 0;
};

}  // namespace oldiron::cm2
