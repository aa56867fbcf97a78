#pragma once

#include <array>
#include <csignal>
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
  Interruptible();
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;
  ~Interruptible();

  // Throws Interrupted if one has come.
  static void check();
  // For a forked child, which just ends.
  static void forget();

 private:
  static constexpr std::array signals{SIGINT, SIGTERM, SIGHUP};
  std::array<void (*)(int), signals.size()> before_{};
};

}  // namespace oldiron
