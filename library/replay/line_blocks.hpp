#pragma once

#include <string_view>
#include <vector>

#include "library/replay/byte_stream.hpp"

namespace oldiron::replay {

// Text of any length, a block of whole lines at a time.
class LineBlocks {
 public:
  explicit LineBlocks(const std::string& file) : stream_(narrowed(open_stream(file))) {}

  // Empty at the end. A block ends with CR or LF and never within CRLF, and stays until the next
  // call. A line that is longer than a block is cut there, which is_cut() then says.
  std::string_view next();
  bool is_cut() const { return is_cut_; }

  static constexpr std::size_t block_bytes = 65536;

 private:
  void fill();

  std::unique_ptr<ByteStream> stream_;
  std::vector<char> buffer_ = std::vector<char>(block_bytes + 1);
  std::size_t filled_ = 0;
  std::size_t given_ = 0;
  bool ended_ = false;
  bool is_cut_ = false;
};

}  // namespace oldiron::replay
