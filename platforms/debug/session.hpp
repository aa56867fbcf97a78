#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "platforms/debug/connection.hpp"
#include "platforms/debug/target.hpp"

namespace oldiron::debug {

// gdb's own numbers.
enum class Signal : std::uint8_t {
  interrupt = 2,
  illegal = 4,
  trap = 5,
  abort = 6,
  arithmetic = 8,
  segmentation = 11,
  time_limit = 24
};

struct Stop {
  ThreadId thread = 0;
  Signal signal = Signal::trap;
  bool at_breakpoint = false;
};

// How gdb wants the guest to go on.
struct Resume {
  enum class Kind : std::uint8_t { run, detach, kill };
  Kind kind = Kind::run;
  ThreadId stepping = 0;
  // If not 0, gdb believes that the other threads are held, and must not hear from them.
  ThreadId only = 0;
};

// Answers gdb's packets while the guest is stopped.
class Session {
 public:
  Session(Connection& connection, Target& target, std::string executable)
      : connection_(connection), target_(target), executable_(std::move(executable)) {}

  // Tells gdb of the stop, and returns when it lets the guest go on or has gone itself. Thread 0
  // says that the only thread which gdb resumed has ended.
  Resume serve(const Stop& stop);
  // A line on gdb's console, while the guest runs.
  void print(const std::string& line);
  void report_exit(int status);
  void report_death(Signal signal);

 private:
  std::string stop_reply() const;
  std::optional<Resume> resumption(std::string_view packet) const;
  std::string answer(std::string_view packet);
  std::string query(std::string_view packet) const;
  std::string thread_list() const;
  std::string select_thread(std::string_view text);
  std::string read_registers(unsigned first, unsigned count) const;
  std::string write_registers(unsigned first, std::string_view hex);
  std::string read_memory(std::string_view text) const;
  std::string write_memory(std::string_view text);
  std::string change_breakpoint(bool insert, std::string_view text);

  Connection& connection_;
  Target& target_;
  std::string executable_;
  Stop stop_;
  ThreadId selected_ = 0;
  bool awaits_stop_ = false;
};

}  // namespace oldiron::debug
