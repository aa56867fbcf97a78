#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>

#include "base/streamed_file.hpp"
#include "platforms/kernel/probes.hpp"

namespace oldiron::observing {

// Writes data references in the format ncsu, in the order in which the caches served them.
class ReferenceRecorder {
 public:
  // Throws InputError.
  explicit ReferenceRecorder(const std::filesystem::path& file);

  // `space` tells apart the memories of nodes.
  void add(unsigned processor, unsigned space, const MemoryReference& reference);
  // Forgets all so far.
  void begin_timed_region();
  // Throws InputError.
  void finish();

 private:
  void flush();

  StreamedFile output_;
  // Until it is known whether there is a timed region: the output may be a pipe.
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> spool_;
  int spool_error_ = 0;
  std::string text_;
};

}  // namespace oldiron::observing
