#pragma once

#include <fmt/format.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>

#include "include/oldiron/run.hpp"
#include "library/observe/recording.hpp"
#include "platforms/kernel/presentation.hpp"

namespace oldiron::observing {

// By the numbers in the events.
inline constexpr std::array activity_names{"work", "search", "synchronize", "idle"};
inline constexpr std::array pause_names{"stall", "kernel"};
inline constexpr std::array transaction_names{"read",   "read_invalidate", "invalidate",
                                              "update", "write_through",   "write_back"};

// Keeps text up to a limit, and beyond it only measures.
class CappedText {
 public:
  explicit CappedText(std::uint64_t most_bytes) : most_bytes_(most_bytes) {}

  template <class... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    piece_.clear();
    fmt::format_to(fmt::appender(piece_), format, std::forward<Values>(values)...);
    size_ += piece_.size();
    if (fits()) text_.append(piece_.data(), piece_.size());
  }
  bool fits() const { return size_ <= most_bytes_; }
  std::uint64_t size() const { return size_; }
  const std::string& text() const { return text_; }

 private:
  std::uint64_t most_bytes_;
  std::uint64_t size_ = 0;
  fmt::memory_buffer piece_;
  std::string text_;
};

Lanes lanes_of(const RunRequest& request);
// "cut short at 2.5ms by --max-size"
std::string cut_notice(const Recording& recording);
// Tells the user if the file has less than was asked for.
void report_shortfall(const std::filesystem::path& file, const Recording& recording);

void write_vcd(const Recording& recording, const RunRequest& request, CappedText& out);
void write_chrome_trace(const Recording& recording, const RunRequest& request, CappedText& out);

// Throws InputError, before the run, if the name tells no format or not even an empty trace fits.
void check_trace(const std::filesystem::path& file, const RunRequest& request,
                 std::uint64_t most_bytes);
// Writes as much of the recording as fits into a file that has passed that check.
void write_trace(const std::filesystem::path& file, const Recording& recording,
                 const RunRequest& request, std::uint64_t most_bytes);

}  // namespace oldiron::observing
