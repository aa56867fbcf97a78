#include "library/replay/line_blocks.hpp"

#include <cstring>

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

void LineBlocks::fill() {
  while (filled_ < block_bytes && !ended_) {
    const std::size_t length = stream_->read({buffer_.data() + filled_, block_bytes - filled_});
    ended_ = length == 0;
    filled_ += length;
  }
}

}  // namespace oldiron::replay
