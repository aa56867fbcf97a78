#include "platforms/os/open_file.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstring>
#include <functional>

namespace oldiron::os {
namespace {

std::string_view as_text(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

class RegularFile final : public OpenFile {
 public:
  explicit RegularFile(Descriptor opened) : host_(std::move(opened)) {}

  std::size_t read(std::span<std::byte> into) override {
    return static_cast<std::size_t>(checked(::read(host_.number(), into.data(), into.size())));
  }
  std::size_t write(std::span<const std::byte> bytes) override {
    return static_cast<std::size_t>(checked(::write(host_.number(), bytes.data(), bytes.size())));
  }
  std::int64_t seek(std::int64_t offset, int whence) override {
    return checked(::lseek(host_.number(), offset, whence));
  }
  void truncate(std::int64_t bytes) override { checked(::ftruncate(host_.number(), bytes)); }
  FileStatus status() const override { return status_at(host_.number(), ""); }

 private:
  Descriptor host_;
};

class Input final : public OpenFile {
 public:
  Input(std::string bytes, Descriptor more, bool terminal)
      : bytes_(std::move(bytes)), more_(std::move(more)), terminal_(terminal) {}

  std::size_t read(std::span<std::byte> into) override {
    while (more_ && ready(into.size()).size() < into.size() &&
           !ready(into.size()).ends_with('\n')) {
      bytes_.erase(0, std::exchange(used_, 0));
      if (more_.read_some(bytes_) <= 0) break;
    }
    const std::string_view given = ready(into.size());
    std::memcpy(into.data(), given.data(), given.size());
    used_ += given.size();
    return given.size();
  }
  bool is_terminal() const override { return terminal_; }

 private:
  std::string_view ready(std::size_t most) const {
    const std::string_view rest = std::string_view(bytes_).substr(used_, most);
    const std::size_t line_end = terminal_ ? rest.find('\n') : std::string_view::npos;
    return line_end == std::string_view::npos ? rest : rest.substr(0, line_end + 1);
  }

  std::string bytes_;
  std::size_t used_ = 0;
  Descriptor more_;
  bool terminal_;
};

class TerminalOutput final : public OpenFile {
 public:
  explicit TerminalOutput(std::function<void(std::string_view)> sink) : sink_(std::move(sink)) {}

  std::size_t write(std::span<const std::byte> bytes) override {
    sink_(as_text(bytes));
    return bytes.size();
  }
  bool is_terminal() const override { return true; }

 private:
  std::function<void(std::string_view)> sink_;
};

class Device final : public OpenFile {
 public:
  // Without a source of bytes it is always at its end.
  explicit Device(std::function<std::byte()> source) : source_(std::move(source)) {}

  std::size_t read(std::span<std::byte> into) override {
    if (!source_) return 0;
    std::ranges::generate(into, source_);
    return into.size();
  }
  std::size_t write(std::span<const std::byte> bytes) override { return bytes.size(); }
  std::int64_t seek(std::int64_t /*offset*/, int /*whence*/) override { return 0; }

 private:
  std::function<std::byte()> source_;
};

Descriptor duplicate(int host_descriptor) {
  return Descriptor(::fcntl(host_descriptor, F_DUPFD_CLOEXEC, 0));
}

}  // namespace

FileStatus status_at(int folder, const std::string& name) {
  struct stat host{};
  checked(::fstatat(folder, name.c_str(), &host, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH));
  if (!S_ISREG(host.st_mode)) return {(host.st_mode & S_IFMT) | 0755U, 0};
  return {S_IFREG | 0644, static_cast<std::uint64_t>(host.st_size)};
}

FileStatus OpenFile::status() const { return {S_IFCHR | 0666, 0}; }

Folder::Folder(Descriptor opened, std::string path_from_root) : path(std::move(path_from_root)) {
  DIR* listing = ::fdopendir(checked(::fcntl(opened.number(), F_DUPFD_CLOEXEC, 0)));
  if (listing == nullptr) throw Errno{errno};
  while (const dirent* entry = ::readdir(listing)) entries.push_back({entry->d_name, status()});
  ::closedir(listing);
  std::ranges::sort(entries, {}, &Entry::name);
  for (Entry& entry : entries) {
    if (entry.name != "..") entry.status = status_at(opened.number(), entry.name);
  }
}

std::int64_t Folder::seek(std::int64_t offset, int whence) {
  if (whence == SEEK_SET) next = static_cast<std::size_t>(offset);
  return static_cast<std::int64_t>(next);
}

FileStatus Folder::status() const { return {S_IFDIR | 0755, 0}; }

File regular_file(Descriptor opened) { return std::make_shared<RegularFile>(std::move(opened)); }

File terminal_input(int host_descriptor) {
  return std::make_shared<Input>("", duplicate(host_descriptor), true);
}

File terminal_input(std::string text) {
  return std::make_shared<Input>(std::move(text), Descriptor(), true);
}

File terminal_output(int host_descriptor) {
  const auto host = std::make_shared<Descriptor>(duplicate(host_descriptor));
  return std::make_shared<TerminalOutput>([host](std::string_view text) {
    if (!host->write_all(text)) throw Errno{errno};
  });
}

File terminal_output(std::string& text) {
  return terminal_output([&text](std::string_view more) { text += more; });
}

File terminal_output(std::function<void(std::string_view)> sink) {
  return std::make_shared<TerminalOutput>(std::move(sink));
}

File bytes_input(std::string bytes) {
  return std::make_shared<Input>(std::move(bytes), Descriptor(), false);
}

File device(const std::string& path, std::mt19937& random) {
  if (path == "/dev/null") return std::make_shared<Device>(nullptr);
  if (path == "/dev/zero") return std::make_shared<Device>([] { return std::byte{0}; });
  if (path != "/dev/random" && path != "/dev/urandom") return nullptr;
  return std::make_shared<Device>([&random] { return static_cast<std::byte>(random()); });
}

}  // namespace oldiron::os
