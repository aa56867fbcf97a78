#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <oldiron/model.hpp>

namespace oldiron::pdes {

// A digest of the events that one LP has served, in order. Every engine must arrive at the same.
// It is kept inside the timed region, so it is cheap; each step is one-to-one, so one wrong word
// always shows.
struct History {
  std::uint32_t events = 0;
  std::uint32_t hash = 0;

  void add(std::uint32_t event) {
    ++events;
    mix(event);
  }

  template <Model M>
  void add(Time arrival, unsigned input, const typename M::Message& message) {
    add(static_cast<std::uint32_t>(arrival));
    if constexpr (!M::interchangeable_ties) {
      mix(input);
      // Padding has no fixed value.
      if constexpr (std::has_unique_object_representations_v<typename M::Message>) {
        std::array<std::uint32_t, (sizeof message + 3) / 4> words{};
        std::memcpy(words.data(), &message, sizeof message);
        for (const std::uint32_t word : words) mix(word);
      }
    }
  }

 private:
  void mix(std::uint32_t word) { hash = (std::rotl(hash, 13) ^ word) * 9; }
};

}  // namespace oldiron::pdes
