#include "base/streamed_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cstdio>
#include <cstring>

#include "include/oldiron/error.hpp"

namespace oldiron {

namespace fs = std::filesystem;

StreamedFile::StreamedFile(fs::path file) : file_(std::move(file)) {
  constexpr int flags = O_WRONLY | O_CLOEXEC;
  constexpr mode_t mode = 0666;
  std::error_code ignored;
  // A device, a pipe or a link is written through; renaming would replace it.
  if (const fs::file_status status = fs::symlink_status(file_, ignored);
      fs::exists(status) && !fs::is_regular_file(status)) {
    output_ = Descriptor(::open(file_.c_str(), flags | O_CREAT | O_TRUNC, mode));
  } else {
    // Where the draft can do without a name, an interrupted run leaves nothing behind.
    draft_ = fmt::format("{}.{}~", file_.string(), ::getpid());
    output_ = Descriptor(::open((file_.parent_path() / ".").c_str(), flags | O_TMPFILE, mode));
    draft_is_named_ = !output_;
    if (!output_) output_ = Descriptor(::open(draft_.c_str(), flags | O_CREAT | O_TRUNC, mode));
  }
  if (!output_) fail(errno);
}

StreamedFile::~StreamedFile() {
  if (draft_is_named_) ::unlink(draft_.c_str());
}

void StreamedFile::write(std::string_view bytes) {
  if (error_ == 0 && !output_.write_all(bytes)) error_ = errno;
}

void StreamedFile::publish() {
  if (error_ != 0) fail(error_);
  if (draft_.empty()) return;
  // A network file system tells of a full disk only when a descriptor is closed.
  if (::close(::dup(output_.number())) != 0) fail(errno);
  if (!draft_is_named_) ::unlink(draft_.c_str());  // left by a process that was killed
  const std::string open_file = fmt::format("/proc/self/fd/{}", output_.number());
  draft_is_named_ = draft_is_named_ || ::linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD,
                                                draft_.c_str(), AT_SYMLINK_FOLLOW) == 0;
  if (!draft_is_named_ || std::rename(draft_.c_str(), file_.c_str()) != 0) fail(errno);
  draft_is_named_ = false;
}

void StreamedFile::fail(int error) const {
  throw InputError(fmt::format("{}: cannot write: {}", file_.string(), std::strerror(error)));
}

}  // namespace oldiron
