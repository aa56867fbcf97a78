#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "library/replay/line_blocks.hpp"
#include "platforms/kernel/replay.hpp"

namespace oldiron::replay {

enum class Format : std::uint8_t { ncsu, din, lackey, cs4223 };

// Throws InputError.
Format format_named(std::string_view name);

// The memory references in some files, one file after another. Errors are InputErrors that name
// the file and the line.
class TraceReader {
 public:
  // Without a format, the first line must leave no doubt. Processors are numbered below `procs`.
  TraceReader(std::vector<std::string> files, std::optional<Format> format, unsigned procs);

  // Empty at the end. They stay until the next call.
  std::span<const TraceEntry> next_batch();

 private:
  class Cursor;

  void parse(std::string_view block);
  void parse_ncsu(Cursor& cursor);
  void parse_din(Cursor& cursor);
  void parse_lackey(Cursor& cursor);
  void parse_cs4223(Cursor& cursor);
  Format guess_format(Cursor cursor) const;
  void add(std::uint64_t value, unsigned processor, TraceEntry::Kind kind) {
    batch_[batch_size_++] = {value, processor, kind};
  }
  [[noreturn]] void fail(std::string_view cause) const;

  std::vector<std::string> files_;
  std::optional<Format> format_;
  unsigned procs_;
  std::size_t file_ = 0;
  std::optional<LineBlocks> blocks_;
  std::uint64_t line_number_ = 0;
  const char* line_ = nullptr;
  // No line gives more than one reference for every two of its bytes.
  std::vector<TraceEntry> batch_ = std::vector<TraceEntry>(LineBlocks::block_bytes / 2 + 1);
  std::size_t batch_size_ = 0;
};

}  // namespace oldiron::replay
