#include "platforms/core/encoding.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace oldiron {
namespace {

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

void append_utf8(std::string& text, std::uint32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const unsigned following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(0xff80U >> following | code >> 6 * following);
  for (unsigned i = following; i-- > 0;) text += static_cast<char>(0x80U | (code >> 6 * i & 0x3fU));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> std::uint32_t {
    const auto first = static_cast<std::uint8_t>(bytes[at]);
    const auto second = static_cast<std::uint8_t>(bytes[at + 1]);
    return big_endian ? first << 8U | second : second << 8U | first;
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    std::uint32_t code = unit(at);
    if (code >> 10U == 0xd800U >> 10U && at + 3 < bytes.size()) {
      at += 2;
      code = 0x10000 + ((code & 0x3ffU) << 10U | (unit(at) & 0x3ffU));
    }
    append_utf8(text, code);
  }
  return text;
}

// A byte that begins no UTF-8 sequence is taken as Latin-1.
std::string from_utf8_or_latin1(std::string_view bytes) {
  const auto continues = [](char byte) {
    return (static_cast<std::uint8_t>(byte) & 0xc0U) == 0x80;
  };
  std::string text;
  while (!bytes.empty()) {
    const auto lead = static_cast<std::uint8_t>(bytes[0]);
    const auto length = static_cast<std::size_t>(std::countl_one(lead));
    const bool sequence = lead >= 0xc2 && lead <= 0xf4 && length <= bytes.size() &&
                          std::ranges::all_of(bytes.substr(1, length - 1), continues);
    if (sequence) {
      text += bytes.substr(0, length);
    } else {
      append_utf8(text, lead);
    }
    bytes.remove_prefix(sequence ? length : 1);
  }
  return text;
}

std::string to_utf8(std::string_view bytes) {
  const bool long_enough = bytes.size() >= 2;
  if (bytes.starts_with("\xff\xfe") || (long_enough && bytes[1] == 0)) {
    return from_utf16(bytes, false);
  }
  if (bytes.starts_with("\xfe\xff") || (long_enough && bytes[0] == 0)) {
    return from_utf16(bytes, true);
  }
  return from_utf8_or_latin1(bytes);
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  const std::string utf8 = to_utf8(bytes);
  std::string text;
  for (std::size_t at = utf8.starts_with(utf8_mark) ? utf8_mark.size() : 0; at < utf8.size();
       ++at) {
    if (utf8[at] != '\r') {
      text += utf8[at];
    } else if (utf8[at + 1] != '\n') {
      text += '\n';
    }
  }
  return text;
}

}  // namespace oldiron
