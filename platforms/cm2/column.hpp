#pragma once

#include <vector>

#include "platforms/cm2/array.hpp"

namespace oldiron::cm2 {

enum class Combiner : std::uint8_t { overwrite, keep, logior, logand, logxor, add, min, max };

// A field's values as the host's words, for the steps that move them between processors.
class Column {
 public:
  // Leaves the values undefined.
  void shape(const Array& array, unsigned length);
  void read(const Array& array, Bits from, unsigned length, const Selection& which);
  void write(Bits to, const Selection& which) const;

  unsigned words() const { return words_; }
  std::uint32_t& at(std::uint32_t processor, unsigned word = 0) {
    return values_[word * processors_ + processor];
  }
  std::uint32_t at(std::uint32_t processor, unsigned word = 0) const {
    return values_[word * processors_ + processor];
  }

  void copy(std::uint32_t to, const Column& other, std::uint32_t from) {
    for (unsigned word = 0; word < words_; ++word) at(to, word) = other.at(from, word);
  }
  void combine(std::uint32_t to, const Column& other, std::uint32_t from, Combiner how,
               bool is_signed);
  // The value that changes no other when it is combined with it.
  void set_identity(std::uint32_t processor, Combiner how, bool is_signed);

 private:
  std::uint32_t bits_in(unsigned word) const;
  std::uint32_t sign_in(unsigned word, bool is_signed) const;

  std::vector<std::uint32_t> values_;
  std::size_t processors_ = 0;
  unsigned length_ = 0;
  unsigned words_ = 0;
};

}  // namespace oldiron::cm2
