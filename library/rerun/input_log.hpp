#pragma once

#include <set>
#include <string>
#include <vector>

#include "include/oldiron/record.hpp"
#include "platforms/kernel/probes.hpp"

namespace oldiron {

// What a guest takes from the host, so that its record can be run again.
class InputLog {
 public:
  void listen(Probes& probes);
  std::vector<Record::Input> inputs() const;

 private:
  // Only a file that was there before the run counts.
  void opened(const std::string& path, const Descriptor& file, bool was_there);

  std::set<std::string> seen_;
  std::vector<Record::Input> files_;
  std::string console_;
};

}  // namespace oldiron
