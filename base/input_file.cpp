#include "base/input_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <array>
#include <cstring>

#include "base/descriptor.hpp"
#include "base/encoding.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(const fs::path& file, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", file.string(), cause));
}

// A pipe or a device has no size, and may have no end.
std::string read_at_most(const fs::path& file, std::size_t most_bytes) {
  const Descriptor input(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
  if (!input) refuse(file, fmt::format("cannot read: {}", std::strerror(errno)));
  std::error_code has_no_size;
  const std::uintmax_t size = fs::file_size(file, has_no_size);
  std::string bytes;
  if (has_no_size || size <= most_bytes) {
    bytes.reserve(has_no_size ? 0 : size);
    while (bytes.size() <= most_bytes) {
      const ssize_t length = input.read_some(bytes);
      if (length == 0) return bytes;
      if (length < 0) refuse(file, fmt::format("cannot read: {}", std::strerror(errno)));
    }
  }
  refuse(file,
         fmt::format("the file is longer than the limit of {} MiB", most_bytes / limits::mebibyte));
}

void check_is_text(const fs::path& file, std::string_view bytes) {
  constexpr auto signatures = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"PK\3\4", "this is a workbook or a zip archive; save it as CSV or plain text"},
      {"\xd0\xcf\x11\xe0", "this is an Office file; save it as CSV or plain text"},
      {"{\\rtf", "this is rich text; save it as plain text"},
      {"\x1f\x8b", "this is packed by gzip; unpack it first"},
      {"\xfd\x37zXZ", "this is packed by xz; unpack it first"},
      {"\177ELF", "this is a program, not text"},
  });
  for (const auto& [start, cause] : signatures) {
    if (bytes.starts_with(start)) refuse(file, cause);
  }
}

void check_lines(const fs::path& file, std::string_view text) {
  for (std::size_t line = 1; text.size() > limits::line_bytes; ++line) {
    const std::size_t length = text.find('\n');
    if (length > limits::line_bytes) {
      throw InputError(fmt::format("{}:{}: the line is longer than the limit of {} MiB",
                                   file.string(), line, limits::line_bytes / limits::mebibyte));
    }
    text.remove_prefix(length + 1);
  }
}

}  // namespace

std::string read_input(const fs::path& file, std::size_t most_bytes) {
  const std::string bytes = read_at_most(file, most_bytes);
  check_is_text(file, bytes);
  std::string text = decode_text(bytes);
  check_lines(file, text);
  return text;
}

}  // namespace oldiron
