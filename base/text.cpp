#include "base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <numeric>

namespace oldiron {
namespace {

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::vector<std::size_t>> cost(from.size() + 1,
                                             std::vector<std::size_t>(to.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t replace = cost[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, replace});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[from.size()][to.size()];
}

}  // namespace

std::string_view trim(std::string_view text) {
  using namespace std::string_view_literals;
  // Fixed-width exports pad with zeros, and web pages with spaces that do not break.
  constexpr std::array blanks{" "sv,  "\t"sv,     "\r"sv,     "\n"sv,
                              "\0"sv, "\u00a0"sv, "\u200b"sv, "\u3000"sv};
  const auto is_visible = [](char letter) { return letter > ' ' && letter <= '~'; };
  while (!text.empty() && !is_visible(text.front())) {
    const auto* blank =
        std::ranges::find_if(blanks, [&](auto one) { return text.starts_with(one); });
    if (blank == blanks.end()) break;
    text.remove_prefix(blank->size());
  }
  while (!text.empty() && !is_visible(text.back())) {
    const auto* blank = std::ranges::find_if(blanks, [&](auto one) { return text.ends_with(one); });
    if (blank == blanks.end()) break;
    text.remove_suffix(blank->size());
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return lower;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

bool is_plain_name(std::string_view text, std::string_view punctuation) {
  const auto allowed = [&](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           punctuation.find(letter) != std::string_view::npos;
  };
  return !text.empty() && std::isalpha(static_cast<unsigned char>(text[0])) != 0 &&
         std::ranges::all_of(text, allowed);
}

std::optional<double> parse_number(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc{} || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string quote(std::string_view text) {
  constexpr std::size_t most_shown = 400;
  std::string result = "'";
  for (const char letter : text.substr(0, most_shown)) {
    const auto code = static_cast<unsigned char>(letter);
    result += std::iscntrl(code) != 0 ? fmt::format("\\x{:02x}", code) : std::string(1, letter);
  }
  return result + (text.size() > most_shown ? "...'" : "'");
}

std::optional<std::string> closest(std::string_view unknown,
                                   const std::vector<std::string>& known) {
  // The distance takes the product of two lengths.
  constexpr std::size_t longest_name = 200;
  if (unknown.size() > longest_name) return std::nullopt;
  const std::string lower = lower_case(unknown);
  std::optional<std::string> best;
  std::size_t least = std::clamp<std::size_t>(unknown.size() / 3, 1, 3) + 1;
  for (const std::string& name : known) {
    if (name.size() > longest_name) continue;
    const bool lacks_only_its_group = name.ends_with("." + lower);
    const std::size_t distance = lacks_only_its_group ? 1 : edit_distance(lower, lower_case(name));
    if (distance < least) {
      least = distance;
      best = name;
    }
  }
  return best;
}

std::string unknown_name(std::string_view what, std::string_view name,
                         const std::vector<std::string>& known) {
  const std::optional<std::string> meant = closest(name, known);
  return fmt::format("unknown {} {} ({})", what, quote(name),
                     meant ? fmt::format("did you mean '{}'?", *meant)
                           : fmt::format("choose from {}", fmt::join(known, ", ")));
}

}  // namespace oldiron
