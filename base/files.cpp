#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/descriptor.hpp"
#include "base/encoding.hpp"
#include "base/streamed_file.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const fs::path& file, std::string_view action, int error = errno) {
  throw InputError(fmt::format("{}: cannot {}: {}", file.string(), action, std::strerror(error)));
}

}  // namespace

std::string read_bytes(const fs::path& file) {
  const Descriptor input(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
  std::string bytes;
  if (!input || !input.read_to_end(bytes)) fail(file, "read");
  return bytes;
}

std::string read_text(const fs::path& file) { return decode_text(read_bytes(file)); }

void write_file(const fs::path& file, std::string_view contents) {
  StreamedFile output(file);
  output.write(contents);
  output.publish();
}

void check_writable(const fs::path& file) {
  std::error_code ignored;
  if (fs::is_directory(file, ignored)) fail(file, "write", EISDIR);
  const fs::path needed = fs::exists(file, ignored) ? file : file.parent_path() / ".";
  if (::access(needed.c_str(), W_OK) != 0) fail(file, "write");
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) fail(folder, "make this folder", error.value());
}

ScratchFolder::ScratchFolder(const fs::path& parent) {
  std::string name = fs::absolute(parent / "oldiron-XXXXXX").string();
  if (::mkdtemp(name.data()) == nullptr) fail(parent, "make a folder here");
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace oldiron
