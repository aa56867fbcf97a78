#pragma once

#include <set>
#include <string>
#include <vector>

#include "include/oldiron/record.hpp"
#include "platforms/os/open_file.hpp"

namespace oldiron::os {

// What a guest takes from the host, so that its record can be run again.
class InputLog {
 public:
  // The guest has opened `path` of its folder. Only a file that was there before the run counts.
  void opened(const std::string& path, const Descriptor& file, bool was_there);
  // The same stream, which notes what is read of it.
  File watching(File console);
  std::vector<Record::Input> inputs() const;

 private:
  std::set<std::string> seen_;
  std::vector<Record::Input> files_;
  std::string console_;
};

// Null unless inputs are kept. A host process emulates one run.
inline InputLog* input_log = nullptr;

}  // namespace oldiron::os
