#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <random>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/descriptor.hpp"
#include "platforms/os/errno.hpp"

namespace oldiron::os {

// All that a guest learns of a file: nothing that depends on the host or on the time of day.
struct FileStatus {
  std::uint32_t mode = 0;
  std::uint64_t bytes = 0;
};

FileStatus status_at(int folder, const std::string& name);

// What a guest's descriptor refers to. Every call may throw Errno.
class OpenFile {
 public:
  virtual ~OpenFile() = default;
  virtual std::size_t read(std::span<std::byte> /*into*/) { throw Errno{EBADF}; }
  virtual std::size_t write(std::span<const std::byte> /*bytes*/) { throw Errno{EBADF}; }
  virtual std::int64_t seek(std::int64_t /*offset*/, int /*whence*/) { throw Errno{ESPIPE}; }
  virtual void truncate(std::int64_t /*bytes*/) { throw Errno{EINVAL}; }
  virtual FileStatus status() const;
  virtual bool is_terminal() const { return false; }

  unsigned flags = 2;  // the guest's O_RDWR
};

// A folder's entries as they were when it was opened, sorted.
class Folder final : public OpenFile {
 public:
  struct Entry {
    std::string name;
    FileStatus status;
  };

  Folder(Descriptor opened, std::string path_from_root);

  std::size_t read(std::span<std::byte> /*into*/) override { throw Errno{EISDIR}; }
  std::int64_t seek(std::int64_t offset, int whence) override;
  FileStatus status() const override;

  std::string path;
  std::vector<Entry> entries;
  std::size_t next = 0;
};

using File = std::shared_ptr<OpenFile>;

File regular_file(Descriptor opened);

// The standard streams always look like terminals, and input comes a line at a time. The C
// library then does the same work wherever they lead, and loses no output in a crash.
File terminal_input(int host_descriptor);
File terminal_input(std::string text);
File terminal_output(int host_descriptor);
File terminal_output(std::string& text);
File terminal_output(std::function<void(std::string_view)> sink);

File bytes_input(std::string bytes);

// Null unless the path is /dev/null, /dev/zero, /dev/random or /dev/urandom.
File device(const std::string& path, std::mt19937& random);

}  // namespace oldiron::os
