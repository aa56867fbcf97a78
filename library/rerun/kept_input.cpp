#include "library/rerun/kept_input.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>

#include "base/digest.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

constexpr std::size_t longest_plain_text = 1U << 15U;
constexpr const char* plain = "text";
constexpr const char* packed = "zlib-base64";
constexpr std::string_view digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

// Cuts the stream of bits into groups of another width. A last, short group is left to the caller.
class Regrouper {
 public:
  Regrouper(unsigned from, unsigned to) : from_(from), to_(to) {}

  template <class Take>
  void add(unsigned group, Take take) {
    bits_ = bits_ << from_ | group;
    for (count_ += from_; count_ >= to_; count_ -= to_) take(bits_ >> (count_ - to_) & mask());
  }
  bool has_rest() const { return count_ > 0; }
  unsigned rest() const { return bits_ << (to_ - count_) & mask(); }

 private:
  unsigned mask() const { return (1U << to_) - 1; }

  unsigned from_;
  unsigned to_;
  unsigned bits_ = 0;
  unsigned count_ = 0;
};

std::string to_base64(std::string_view bytes) {
  std::string text;
  Regrouper groups(8, 6);
  for (const char byte : bytes) {
    groups.add(static_cast<unsigned char>(byte), [&](unsigned digit) { text += digits[digit]; });
  }
  if (groups.has_rest()) text += digits[groups.rest()];
  return text.append((4 - text.size() % 4) % 4, '=');
}

std::string from_base64(std::string_view text) {
  std::string bytes;
  Regrouper groups(6, 8);
  for (const char letter : text) {
    const std::size_t digit = digits.find(letter);
    if (digit == std::string_view::npos) break;
    groups.add(static_cast<unsigned>(digit),
               [&](unsigned byte) { bytes += static_cast<char>(byte); });
  }
  return bytes;
}

std::string deflated(std::string_view bytes) {
  uLongf length = ::compressBound(bytes.size());
  std::string out(length, '\0');
  if (::compress2(reinterpret_cast<Bytef*>(out.data()), &length,
                  reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(),
                  Z_BEST_SPEED) != Z_OK) {
    throw std::bad_alloc();
  }
  return out.erase(length);
}

// What is damaged comes out wrong, and fails its digest.
std::string inflated(std::string_view bytes, std::uint64_t size) {
  uLongf length = std::min<std::uint64_t>(size, largest_kept_input);
  std::string out(length, '\0');
  ::uncompress(reinterpret_cast<Bytef*>(out.data()), &length,
               reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  return out;
}

bool is_short_text(std::string_view bytes) {
  return bytes.size() <= longest_plain_text && std::ranges::all_of(bytes, [](unsigned char letter) {
           return letter == '\n' || letter == '\t' || (letter >= ' ' && letter <= '~');
         });
}

}  // namespace

Record::Input keep_bytes(std::string_view its_role, std::string name, std::string_view bytes) {
  Record::Input input{std::string(its_role), std::move(name), bytes.size(), digest_of_bytes(bytes)};
  if (bytes.size() > largest_kept_input) return input;
  input.encoding = is_short_text(bytes) ? plain : packed;
  input.contents = input.encoding == plain ? std::string(bytes) : to_base64(deflated(bytes));
  return input;
}

Record::Input keep_file(std::string_view its_role, std::string name,
                        const std::filesystem::path& file) {
  std::error_code unsized;
  const std::uintmax_t size = std::filesystem::file_size(file, unsized);
  if (std::error_code ignored; unsized && is_other(file, ignored)) {
    return {std::string(its_role), std::move(name)};
  }
  if (unsized || size <= largest_kept_input) {
    return keep_bytes(its_role, std::move(name), read_bytes(file));
  }
  return {std::string(its_role), std::move(name), size, digest_of_file(file)};
}

std::string contents_of(const Record::Input& input) {
  std::string bytes =
      input.encoding == plain ? input.contents : inflated(from_base64(input.contents), input.bytes);
  if (digest_of_bytes(bytes) != input.digest) {
    throw InputError(fmt::format("the record's copy of {} is damaged", quote(input.name)));
  }
  return bytes;
}

}  // namespace oldiron
