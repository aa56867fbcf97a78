#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "platforms/os/address_space.hpp"

namespace oldiron::os {

// A static 32-bit x86 ELF executable, read and checked.
struct Executable {
  struct Segment {
    Address address = 0;
    std::uint32_t memory_bytes = 0;
    std::uint32_t file_offset = 0;
    std::uint32_t file_bytes = 0;
    unsigned permissions = 0;
  };

  // Throws InputError.
  explicit Executable(const std::filesystem::path& file);

  std::string image;
  std::vector<Segment> segments;  // by address
  Segment text;                   // the code that cannot change; perhaps empty
  Address entry = 0;
  Address program_headers = 0;
  std::uint32_t program_header_count = 0;
  bool executable_stack = false;

  Address end() const { return segments.back().address + segments.back().memory_bytes; }
};

}  // namespace oldiron::os
