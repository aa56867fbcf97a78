#include "tools/replay/line_blocks.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace oldiron::replay {

std::string_view LineBlocks::next() {
  filled_ -= given_;
  std::memmove(buffer_.data(), buffer_.data() + given_, filled_);
  fill();
  // The last byte may be the first half of CRLF.
  const std::string_view text(buffer_.data(), filled_);
  const std::size_t last = text.substr(0, filled_ - text.ends_with('\r')).find_last_of("\r\n");
  is_cut_ = !ended_ && last == std::string_view::npos;
  if (filled_ > 0 && (ended_ || is_cut_)) buffer_[filled_++] = '\n';
  given_ = ended_ || is_cut_ ? filled_ : last + 1;
  return {buffer_.data(), given_};
}

// A trace is ASCII, so UTF-16 is the same text with zeros in between.
void LineBlocks::fill() {
  char* const start = buffer_.data();
  while (filled_ < block_bytes && !ended_) {
    char* fresh = start + filled_;
    const std::size_t length = stream_->read({fresh, block_bytes - filled_});
    ended_ = length == 0;
    filled_ += length;
    if (filled_ >= 2 && !std::exchange(started_, true)) {
      const std::string_view mark(start, 2);
      is_utf16_ = mark == "\xff\xfe" || mark == "\xfe\xff";
      if (is_utf16_) start[0] = start[1] = '\0';
      fresh = start;
    }
    if (is_utf16_) {
      filled_ = static_cast<std::size_t>(std::remove(fresh, start + filled_, '\0') - start);
    }
  }
}

}  // namespace oldiron::replay
