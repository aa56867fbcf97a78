#pragma once

#include <filesystem>
#include <string_view>

#include "base/descriptor.hpp"

namespace oldiron {

// A file too long to be held in memory, which replaces the old one only when it is whole. A child
// process may write it, and its parent publish it.
class StreamedFile {
 public:
  // Throws InputError.
  explicit StreamedFile(std::filesystem::path file);
  StreamedFile(const StreamedFile&) = delete;
  StreamedFile& operator=(const StreamedFile&) = delete;
  ~StreamedFile();

  // After a failure nothing more is written.
  void write(std::string_view bytes);
  // The errno of that failure, or 0.
  int error() const { return error_; }

  // Both throw InputError.
  void publish();
  [[noreturn]] void fail(int error) const;

 private:
  std::filesystem::path file_;
  std::filesystem::path draft_;  // empty if the file is written in place
  bool draft_is_named_ = false;
  Descriptor output_;
  int error_ = 0;
};

}  // namespace oldiron
