#pragma once

#include <chrono>
#include <cstddef>
#include <string>

namespace oldiron {

// A bar on stderr: redrawn on a terminal, and otherwise a line for each tenth.
class Progress {
 public:
  Progress(std::string title, bool quiet) : title_(std::move(title)), quiet_(quiet) {}

  // `kept` of those that are done are from an earlier time.
  void show(std::size_t done, std::size_t all, std::size_t kept);

 private:
  std::string title_;
  bool quiet_;
  std::size_t next_tenth_ = 0;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace oldiron
