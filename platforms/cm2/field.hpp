#pragma once

#include <cstdlib>
#include <memory>

#include "platforms/cm2/array.hpp"

namespace oldiron::cm2 {

// Some bits of every processor's memory, which start as zeros and cost the host nothing until they
// are used. The part that is being indexed is kept as whole words for each processor, like the
// CM-2's slicewise arrays, and is turned back into planes when a bit cycle needs it.
class Field {
 public:
  // Word w of a processor.
  struct Words {
    std::byte* first;
    std::size_t tile_bytes;
    std::uint32_t each;

    std::uint32_t* of(std::uint32_t processor) const {
      return reinterpret_cast<std::uint32_t*>(first + processor / tile_processors * tile_bytes) +
             std::size_t{processor % tile_processors} * each;
    }
  };

  Field(Array& its_array, std::uint32_t its_length);

  // Both for a range within the field. What they return lasts until a call of the other.
  Bits bits(std::uint32_t offset, std::uint32_t count) {
    if (offset < sliced_offset_ + 32 * sliced_words_ && offset + count > sliced_offset_) unslice();
    untouched_ = false;
    return {planes_ + offset, length};
  }
  Words words(std::uint32_t offset, std::uint32_t count);

  Array& array;
  const std::uint32_t length;

 private:
  void turn(bool into_words);
  void unslice();

  std::unique_ptr<void, decltype(&std::free)> storage_;
  Plane* planes_;
  bool untouched_ = true;
  std::uint32_t sliced_offset_ = 0;
  std::uint32_t sliced_words_ = 0;
};

}  // namespace oldiron::cm2
