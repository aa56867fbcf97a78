#include "base/digest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

constexpr std::size_t chunk_bytes = 1U << 16U;

}  // namespace

void Digest::mix(std::uint64_t word) {
  constexpr std::uint64_t odd = 0x9e3779b97f4a7c15U;
  sum_ = (sum_ ^ word) * odd;
  sum_ = (sum_ ^ sum_ >> 32U) * odd;
  sum_ ^= sum_ >> 29U;
}

Digest& Digest::add(std::string_view part) {
  for (std::size_t at = 0; at < part.size(); at += sizeof sum_) {
    std::uint64_t word = 0;
    std::memcpy(&word, part.data() + at, std::min(sizeof word, part.size() - at));
    mix(word);
  }
  mix(part.size());
  return *this;
}

std::string Digest::text() const { return fmt::format("{:016x}", sum_); }

std::string digest_of_file(const std::filesystem::path& file) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> input(std::fopen(file.c_str(), "rbe"),
                                                              std::fclose);
  Digest digest;
  std::string chunk(chunk_bytes, '\0');
  while (input && std::ferror(input.get()) == 0) {
    if (std::feof(input.get()) != 0) return digest.text();
    const std::size_t length = std::fread(chunk.data(), 1, chunk.size(), input.get());
    if (length > 0) digest.add({chunk.data(), length});
  }
  throw InputError(fmt::format("{}: cannot read: {}", file.string(), std::strerror(errno)));
}

std::string digest_of_bytes(std::string_view bytes) {
  Digest digest;
  for (std::size_t at = 0; at < bytes.size(); at += chunk_bytes) {
    digest.add(bytes.substr(at, chunk_bytes));
  }
  return digest.text();
}

}  // namespace oldiron
