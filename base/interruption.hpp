#pragma once

#include <array>
#include <csignal>
#include <cstdint>
#include <exception>

namespace oldiron {

struct Interrupted : std::exception {
  explicit Interrupted(int number) : signal(number) {}
  const char* what() const noexcept override { return "interrupted"; }

  int signal;
};

// While one exists, Ctrl-C and its like are only noted, so that work can be wound up in order.
class Interruptible {
 public:
  // A forked child just ends, unless it is to wind up its own work too.
  enum class Children : std::uint8_t { end, wind_up };

  explicit Interruptible(Children children = Children::end);
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;
  ~Interruptible();

  static bool has_come();
  static bool children_are_winding_up();
  // Throws Interrupted if one has come.
  static void check();
  // For a forked child.
  static void after_fork();

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP};
  std::array<void (*)(int), signals.size()> before_{};
};

}  // namespace oldiron
