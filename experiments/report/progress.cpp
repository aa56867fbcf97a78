#include "experiments/report/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

namespace oldiron {

void Progress::show(std::size_t done, std::size_t all, std::size_t kept) {
  constexpr std::size_t width = 30;
  if (quiet_ || all == 0) return;
  const bool terminal = ::isatty(STDERR_FILENO) != 0;
  if (!terminal && 10 * done / all < next_tenth_) return;
  next_tenth_ = 10 * done / all + 1;
  const auto seconds =
      std::chrono::duration_cast<std::chrono::seconds>(std::chrono::steady_clock::now() - started_)
          .count();
  fmt::print(stderr, "{} [{:.<{}}] {}/{} runs{}, {}:{:02}{}", title_,
             std::string(width * done / all, '#'), width, done, all,
             kept > 0 ? fmt::format(" ({} kept)", kept) : "", seconds / 60, seconds % 60,
             terminal && done < all ? '\r' : '\n');
}

}  // namespace oldiron
