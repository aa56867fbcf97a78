#pragma once

#include <optional>
#include <string>

#include "include/oldiron/record.hpp"
#include "platforms/kernel/agenda.hpp"
#include "platforms/kernel/hardware.hpp"

namespace oldiron {

// Runs the agenda until the guest ends or has to be stopped, and measures the timed region.
class Supervisor {
 public:
  explicit Supervisor(const Probes& probes) : probes_(probes) {}

  // Fills in what the record says of the ending, times and counters.
  void run(Hardware& hardware, std::optional<double> max_seconds, Record& record);

  // Where each thread is now.
  std::string whereabouts() const;

  // For the hardware, at the simulated time at which it happens. The first ending counts.
  void guest_exited(int status) { end("exit", status, ""); }
  void guest_failed(const std::string& diagnosis) { end("fault", fault_status, diagnosis); }
  bool ended() const { return !ending_.empty(); }

  // The region lasts from a first begin to the matching end. Several regions add up.
  void begin_timing();
  // False if no region is open.
  bool end_timing();
  bool is_timing() const { return open_regions_ > 0; }

 private:
  struct Span {
    Picoseconds time = 0;
    Counters counters;
  };

  void end(const std::string& ending, int status, const std::string& diagnosis);
  void run_until(Picoseconds limit);
  bool run_while_busy(Picoseconds end);
  Span so_far() const;
  void close_region();

  const Probes& probes_;
  Agenda& agenda_ = Agenda::current();
  Picoseconds step_ = 100 * microsecond;
  Hardware* hardware_ = nullptr;
  std::string ending_;
  int status_ = 0;
  std::string diagnosis_;
  Span whole_run_;
  std::optional<Span> timed_;
  Span region_start_;
  unsigned open_regions_ = 0;
};

}  // namespace oldiron
