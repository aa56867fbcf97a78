#include "platforms/cm2/column.hpp"

namespace oldiron::cm2 {

void Column::shape(const Array& array, unsigned length) {
  processors_ = array.geometry.processors();
  length_ = length;
  words_ = (length + 31) / 32;
  if (values_.size() < words_ * processors_) values_.resize(words_ * processors_);
}

void Column::read(const Array& array, Bits from, unsigned length, const Selection& which) {
  shape(array, length);
  for (unsigned word = 0; word < words_; ++word) {
    planes_to_words(from + 32 * word, bits_in(word), which.planes(), which.tiles(), &at(0, word));
  }
}

void Column::write(Bits to, const Selection& which) const {
  for (unsigned word = 0; word < words_; ++word) {
    words_to_planes(to + 32 * word, bits_in(word), which.planes(), which.tiles(),
                    &values_[word * processors_]);
  }
}

std::uint32_t Column::bits_in(unsigned word) const { return std::min(length_ - 32 * word, 32U); }

std::uint32_t Column::sign_in(unsigned word, bool is_signed) const {
  return is_signed && word + 1 == words_ ? 1U << (bits_in(word) - 1) : 0;
}

void Column::combine(std::uint32_t to, const Column& other, std::uint32_t from, Combiner how,
                     bool is_signed) {
  if (how == Combiner::min || how == Combiner::max) {
    unsigned word = words_ - 1;
    while (word > 0 && at(to, word) == other.at(from, word)) --word;
    const std::uint32_t sign = sign_in(word, is_signed);
    const bool is_less = (other.at(from, word) ^ sign) < (at(to, word) ^ sign);
    if (is_less == (how == Combiner::min)) copy(to, other, from);
    return;
  }
  std::uint64_t carry = 0;
  for (unsigned word = 0; word < words_; ++word) {
    std::uint32_t& value = at(to, word);
    const std::uint32_t more = other.at(from, word);
    switch (how) {
      case Combiner::overwrite: value = more; break;
      case Combiner::logior: value |= more; break;
      case Combiner::logand: value &= more; break;
      case Combiner::logxor: value ^= more; break;
      case Combiner::add:
        carry = (carry >> 32U) + value + more;
        value = static_cast<std::uint32_t>(carry);
        break;
      default: break;
    }
  }
}

void Column::set_identity(std::uint32_t processor, Combiner how, bool is_signed) {
  for (unsigned word = 0; word < words_; ++word) {
    std::uint32_t& value = at(processor, word);
    value =
        how == Combiner::logand || how == Combiner::min ? UINT32_MAX >> (32 - bits_in(word)) : 0;
    if (how == Combiner::min || how == Combiner::max) value ^= sign_in(word, is_signed);
  }
}

}  // namespace oldiron::cm2
