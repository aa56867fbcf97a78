#include "base/encoding.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <clocale>
#include <cstdint>
#include <cwctype>
#include <optional>

namespace oldiron {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";
// U+FDD0, which Unicode keeps out of all text.
constexpr std::string_view unknown_letter = "\xef\xb7\x90";
constexpr std::uint32_t replacement = 0xfffd;

void append_utf8(std::string& text, std::uint32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(0xff80U >> following | code >> 6 * following);
  for (unsigned i = following; i-- > 0;) text += static_cast<char>(0x80U | (code >> 6 * i & 0x3fU));
}

bool is_ascii(char byte) { return static_cast<std::uint8_t>(byte) < 0x80; }
bool is_surrogate(std::uint32_t code) { return code >= 0xd800 && code < 0xe000; }

// Takes one character off the front, if it is well-formed UTF-8.
std::optional<std::uint32_t> take_utf8(std::string_view& bytes) {
  constexpr std::array<std::uint32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<std::uint8_t>(bytes[0]);
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 1 || length > std::min<std::size_t>(4, bytes.size())) return std::nullopt;
  std::uint32_t code = lead & 0x7fU >> length;
  for (std::size_t i = 1; i < length; ++i) {
    const auto next = static_cast<std::uint8_t>(bytes[i]);
    if ((next & 0xc0U) != 0x80) return std::nullopt;
    code = code << 6U | (next & 0x3fU);
  }
  if (code < least[length] || code > 0x10ffff || is_surrogate(code)) return std::nullopt;
  bytes.remove_prefix(std::max<std::size_t>(length, 1));
  return code;
}

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
  const auto unit = [&](std::size_t at) {
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < width; ++i) {
      value = value << 8U | static_cast<std::uint8_t>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return value;
  };
  std::string text;
  for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
    std::uint32_t code = unit(at);
    if (code >> 10U == 0xd800U >> 10U && at + 2 * width <= bytes.size() &&
        unit(at + width) >> 10U == 0xdc00U >> 10U) {
      at += width;
      code = 0x10000 + ((code & 0x3ffU) << 10U | (unit(at) & 0x3ffU));
    }
    append_utf8(text, is_surrogate(code) || code > 0x10ffff ? replacement : code);
  }
  return text;
}

// Windows-1252 is Latin-1 with these from 0x80. Zeros stand for its gaps, and for signs that are
// far more likely to be the first byte of a letter in Shift JIS.
constexpr std::u16string_view windows_signs = u"€\0‚\0„…†‡\0‰Š‹Œ\0Ž\0\0‘’“”•–—\0™š›œ\0žŸ"sv;

std::uint32_t western_letter(char byte) {
  const auto code = static_cast<std::uint8_t>(byte);
  return code < 0xa0 ? windows_signs[code - 0x80U] : code;
}

// `run` has no ASCII. Western words have at most three accented letters in a row, whereas in
// Cyrillic, Greek and East Asian code pages whole words are such runs.
void append_run(std::string& text, std::string_view run) {
  std::string_view rest = run;
  while (!rest.empty() && take_utf8(rest)) {
  }
  if (rest.empty()) {
    text += run;
    return;
  }
  const auto is_letter = [](char byte) { return static_cast<std::uint8_t>(byte) > 0xa0; };
  const bool is_a_rule = run.find_first_not_of(run[0]) == std::string_view::npos;
  if ((std::ranges::count_if(run, is_letter) > 3 && !is_a_rule) ||
      std::ranges::any_of(run, [](char byte) { return western_letter(byte) == 0; })) {
    text += unknown_letter;
    return;
  }
  for (const char byte : run) append_utf8(text, western_letter(byte));
}

std::string from_narrow(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const std::string_view plain(
        bytes.begin(), std::ranges::find_if(bytes, [](char byte) { return !is_ascii(byte); }));
    text += plain;
    bytes.remove_prefix(plain.size());
    const std::string_view run(bytes.begin(), std::ranges::find_if(bytes, is_ascii));
    append_run(text, run);
    bytes.remove_prefix(run.size());
  }
  return text;
}

std::string to_utf8(std::string_view bytes) {
  if (!is_wide_text(bytes)) return from_narrow(bytes);
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return from_wide(bytes, 4, false);
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return from_wide(bytes, 4, true);
  return from_wide(bytes, 2, bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0));
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::size_t found = text.find(from);
  if (found == std::string::npos) return;
  std::string result;
  std::size_t done = 0;
  for (; found != std::string::npos; found = text.find(from, done)) {
    result.append(text, done, found - done).append(to);
    done = found + from.size();
  }
  text = std::move(result.append(text, done));
}

struct Accent {
  char32_t mark;
  std::u32string_view bases;
  std::u32string_view composed;
};

// Those of Europe's alphabets, which macOS stores apart from their letters.
constexpr auto accents = std::to_array<Accent>({
    {0x300, U"aeiou", U"àèìòù"},
    {0x301, U"aeiouyclnrszαεηιουω", U"áéíóúýćĺńŕśźάέήίόύώ"},
    {0x302, U"aeiouwy", U"âêîôûŵŷ"},
    {0x303, U"ano", U"ãñõ"},
    {0x304, U"aeiou", U"āēīōū"},
    {0x306, U"agиу", U"ăğйў"},
    {0x307, U"cegz", U"ċėġż"},
    {0x308, U"aeiouyеі", U"äëïöüÿёї"},
    {0x30a, U"au", U"åů"},
    {0x30b, U"ou", U"őű"},
    {0x30c, U"cdelnrstz", U"čďěľňřšťž"},
    {0x326, U"st", U"șț"},
    {0x327, U"cgklnst", U"çģķļņşţ"},
    {0x328, U"aeiu", U"ąęįų"},
});

char32_t folded_letter(std::uint32_t code) {
  static const locale_t unicode = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  constexpr std::uint32_t full_width = 0xff01 - '!';
  if (code >= full_width + '!' && code <= full_width + '~') code -= full_width;
  return unicode == nullptr ? std::towlower(code) : ::towlower_l(code, unicode);
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  std::string text = to_utf8(bytes);
  replace_all(text, utf8_mark, "");  // anywhere, since files get joined
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  if (text.ends_with('\x1a')) text.pop_back();  // DOS's end of file
  return text;
}

bool has_unknown_letters(std::string_view text) {
  return text.find(unknown_letter) != std::string_view::npos;
}

bool is_wide_text(std::string_view bytes) {
  return bytes.size() >= 2 && (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff") ||
                               bytes[0] == 0 || bytes[1] == 0);
}

std::string with_plain_spaces(std::string text) {
  for (const std::string_view space : {"\u00a0", "\u202f", "\u3000", "\f", "\v"}) {
    replace_all(text, space, " ");
  }
  replace_all(text, "\u200b", "");
  return text;
}

std::string folded_name(std::string_view name) {
  std::u32string letters;
  while (!name.empty()) {
    const std::optional<std::uint32_t> code = take_utf8(name);
    if (!code) name.remove_prefix(1);
    const char32_t letter = folded_letter(code.value_or(replacement));
    const auto* accent = std::ranges::find(accents, letter, &Accent::mark);
    const std::size_t base = accent == accents.end() || letters.empty()
                                 ? std::u32string_view::npos
                                 : accent->bases.find(letters.back());
    if (base == std::u32string_view::npos) {
      letters += letter;
    } else {
      letters.back() = accent->composed[base];
    }
  }
  std::string folded;
  for (const char32_t letter : letters) append_utf8(folded, letter);
  return with_plain_spaces(folded);
}

}  // namespace oldiron
