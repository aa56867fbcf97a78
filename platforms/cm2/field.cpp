#include "platforms/cm2/field.hpp"

#include <algorithm>
#include <cstring>

#include "platforms/cpu/fault.hpp"

namespace oldiron::cm2 {

Field::Field(Array& its_array, std::uint32_t its_length)
    : array(its_array),
      length(its_length),
      storage_(std::calloc(array.tiles() * length + 1, sizeof(Plane)), std::free) {
  if (!storage_) throw cpu::Fault("the host has no memory for the field");
  void* start = storage_.get();
  std::size_t slack = sizeof(Plane);
  planes_ = static_cast<Plane*>(std::align(alignof(Plane), 1, start, slack));
}

Field::Words Field::words(std::uint32_t offset, std::uint32_t count) {
  const bool is_sliced = offset >= sliced_offset_ && (offset - sliced_offset_) % 32 == 0 &&
                         offset + 32 * count <= sliced_offset_ + 32 * sliced_words_;
  if (!is_sliced) {
    unslice();
    // All that lines up with it, so that several arrays in one field do not take turns.
    sliced_offset_ = untouched_ ? offset % 32 : offset;
    sliced_words_ = untouched_ ? (length - sliced_offset_) / 32 : count;
    turn(true);
    untouched_ = false;
  }
  return {reinterpret_cast<std::byte*>(planes_ + sliced_offset_) + (offset - sliced_offset_) / 8,
          length * sizeof(Plane), sliced_words_};
}

void Field::unslice() {
  if (sliced_words_ > 0) turn(false);
  sliced_offset_ = sliced_words_ = 0;
}

void Field::turn(bool into_words) {
  if (untouched_) return;
  constexpr std::array<std::uint32_t, 1> only{0};
  const Plane* all = array.everyone().planes();
  std::vector<std::uint32_t> rows(std::size_t{sliced_words_} * tile_processors);
  for (std::size_t tile = 0; tile < array.tiles(); ++tile) {
    const Bits planes{planes_ + tile * length + sliced_offset_};
    auto* words = reinterpret_cast<std::uint32_t*>(planes.first);
    if (std::all_of(words, words + rows.size(), std::logical_not())) continue;
    const auto row = [&](std::size_t word) { return &rows[word * tile_processors]; };
    for (std::uint32_t word = 0; into_words && word < sliced_words_; ++word) {
      planes_to_words(planes + 32 * word, 32, all, only, row(word));
    }
    for (std::size_t i = 0; i < rows.size(); ++i) {
      std::swap(words[i], row(i % sliced_words_)[i / sliced_words_]);
    }
    for (std::uint32_t word = 0; !into_words && word < sliced_words_; ++word) {
      words_to_planes(planes + 32 * word, 32, all, only, row(word));
    }
  }
}

}  // namespace oldiron::cm2
