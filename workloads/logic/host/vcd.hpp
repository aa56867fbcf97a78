#pragma once

#include <string>
#include <vector>

#include "base/streamed_file.hpp"
#include "workloads/logic/guest/log.hpp"
#include "workloads/logic/host/design.hpp"

namespace oldiron::logic {

// A value change dump of the circuit's own signals and its clock, with a nanosecond for each unit.
class VcdWriter {
 public:
  // Both must outlive this.
  VcdWriter(const Design& design, StreamedFile& file);

  // Changes that are all later than those before. Their order is not kept.
  void write(std::vector<Entry>& changes);
  void finish();

 private:
  void write_header();
  void write_clock_until(Time time);
  void write_change(Time time, NodeId signal, bool value);
  void write_value(NodeId signal, bool value);

  const Design& design_;
  StreamedFile& file_;
  NodeId clock_;  // numbered after the signals
  std::string text_;
  Time now_ = 0;
  std::uint64_t clock_edges_ = 0;
};

}  // namespace oldiron::logic
