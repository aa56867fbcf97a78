#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "library/replay/line_blocks.hpp"
#include "platforms/kernel/replay.hpp"

namespace oldiron::replay {

// Streams a CSV with the columns time_ns, source, destination and bytes, in the order of time.
class MessageReader {
 public:
  MessageReader(const std::string& file, unsigned nodes)
      : name_(stream_name(file)), blocks_(file), nodes_(nodes) {}

  // Nothing at the end. Throws InputError, naming the file and the line.
  std::optional<TimedMessage> next();

 private:
  std::optional<std::string_view> next_line();
  void read_header(std::string_view line);
  TimedMessage parse(std::string_view line);
  std::string place() const;
  [[noreturn]] void fail(std::string_view cause) const;

  std::string name_;
  LineBlocks blocks_;
  unsigned nodes_;
  std::string_view block_;
  std::uint64_t line_number_ = 0;
  char separator_ = ',';
  std::size_t width_ = 0;  // of the header, once it is read
  // What the line that is most like a header lacks, until a whole one is found.
  std::string complaint_;
  std::size_t most_found_ = 0;
  std::array<std::size_t, 4> columns_{};
  Picoseconds last_time_ = 0;
};

}  // namespace oldiron::replay
