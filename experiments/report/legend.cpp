#include "experiments/report/legend.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace oldiron::report {

// gnuplot substitutes nothing within single quotes, but it ends them early at a run of doubled
// ones. So text with an apostrophe goes in double quotes, with its signs in octal.
std::string literal(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, ' ');
  if (text.find('\'') == std::string::npos) return "'" + text + "'";
  std::string escaped;
  for (const char letter : text) {
    // After a leading zero gnuplot reads three more digits.
    const bool special = std::string_view("'\"`@\\#").find(letter) != std::string_view::npos;
    escaped += !special ? std::string(1, letter)
                        : fmt::format("\\{:0{}o}", int{letter}, letter < '@' ? 4 : 3);
  }
  return '"' + escaped + '"';
}

void Legend::add(const std::string& style, const std::string& label) {
  entries_.push_back(fmt::format("keyentry {} title {}", style, literal(label)));
  const auto starts_a_letter = [](unsigned char byte) { return (byte & 0xc0) != 0x80; };
  longest_ = std::max(longest_, static_cast<int>(std::ranges::count_if(label, starts_a_letter)));
}

Legend::Layout Legend::layout(bool half_width) const {
  // In pixels, for the widest of the usual sans-serif fonts.
  constexpr int letter = 9;
  constexpr int sample = 60;
  constexpr int row = 21;
  constexpr int beside = 232;
  constexpr int axis = 70;
  const int entry = sample + letter * longest_;
  const int count = static_cast<int>(entries_.size());
  if (!half_width && entry <= beside && count <= 13) {
    return {"860,420",
            "set rmargin at screen 0.72\n"
            "set key at screen 0.73,0.95 left top Left reverse spacing 1.35 samplen 3\n"};
  }
  const int width = std::max(half_width ? 560 : 860, entry + 20);
  const int columns = std::max(1, (width - 20) / entry);
  const int rows = (count + columns - 1) / columns;
  const double below = row * rows + 10;
  const double height = 420 + below;
  return {fmt::format("{},{}", width, height),
          fmt::format("set bmargin at screen {:.4f}\n"
                      "set key at screen 0.02,{:.4f} left top Left reverse samplen 3 maxrows {}\n",
                      (below + axis) / height, below / height, rows)};
}

}  // namespace oldiron::report
