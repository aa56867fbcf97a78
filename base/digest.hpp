#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace oldiron {

// Tells contents apart, in 16 hexadecimal digits. It is no defence against forgery. Records hold
// such digests, so the function must never change.
class Digest {
 public:
  // Where one part ends and the next begins makes a difference.
  Digest& add(std::string_view part);
  std::string text() const;

 private:
  void mix(std::uint64_t word);

  std::uint64_t sum_ = 0x6f6c6469726f6e31U;
};

// Of a file of any length. Throws InputError.
std::string digest_of_file(const std::filesystem::path& file);
// The same, of what a file holds.
std::string digest_of_bytes(std::string_view bytes);

}  // namespace oldiron
