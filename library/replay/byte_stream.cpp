#include "library/replay/byte_stream.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <lzma.h>
#include <zlib.h>

#include <cstring>
#include <utility>

#include "base/descriptor.hpp"
#include "base/encoding.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::replay {
namespace {

using namespace std::string_view_literals;

class File final : public ByteStream {
 public:
  explicit File(const std::string& file)
      : name_(stream_name(file)),
        descriptor_(file == "-" ? ::dup(STDIN_FILENO)
                                : ::open(file.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (!descriptor_) fail(std::strerror(errno));
  }

  bool starts_with(std::string_view magic) {
    while (ahead_.size() < magic.size()) {
      if (checked(descriptor_.read_some(ahead_)) == 0) break;
    }
    return ahead_.starts_with(magic);
  }

  std::size_t read(std::span<char> room) override {
    if (ahead_.empty()) return checked(::read(descriptor_.number(), room.data(), room.size()));
    const std::size_t length = ahead_.copy(room.data(), room.size());
    ahead_.erase(0, length);
    return length;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", name_, cause));
  }

 private:
  std::size_t checked(ssize_t length) const {
    if (length < 0) fail(std::strerror(errno));
    return static_cast<std::size_t>(length);
  }

  std::string name_;
  Descriptor descriptor_;
  std::string ahead_;  // a pipe cannot be read twice
};

// zlib's and liblzma's streams have the same fields.
template <class Stream>
class Unpacker : public ByteStream {
 public:
  explicit Unpacker(std::unique_ptr<File> file) : file_(std::move(file)) {}

  std::size_t read(std::span<char> room) final {
    stream_.next_out = reinterpret_cast<unsigned char*>(room.data());
    stream_.avail_out = static_cast<unsigned>(room.size());
    while (stream_.avail_out == room.size() && !ended_) {
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<unsigned char*>(packed_.data());
        stream_.avail_in = static_cast<unsigned>(file_->read(packed_));
      }
      ended_ = !unpack(stream_.avail_in == 0);
    }
    return room.size() - stream_.avail_out;
  }

 protected:
  // Returns whether there may be more.
  virtual bool unpack(bool file_has_ended) = 0;

  std::unique_ptr<File> file_;
  Stream stream_{};

 private:
  std::array<char, 65536> packed_;
  bool ended_ = false;
};

class Gzip final : public Unpacker<z_stream> {
 public:
  explicit Gzip(std::unique_ptr<File> file) : Unpacker(std::move(file)) {
    constexpr int with_gzip_header = 16;
    if (inflateInit2(&stream_, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { inflateEnd(&stream_); }

 private:
  bool unpack(bool file_has_ended) override {
    if (between_members_ && file_has_ended) return false;
    const int status = inflate(&stream_, Z_NO_FLUSH);
    between_members_ = status == Z_STREAM_END;
    if (between_members_) {
      inflateReset(&stream_);
    } else if (status != Z_OK) {
      file_->fail(status == Z_BUF_ERROR ? "the gzip data is cut short"
                                        : "the gzip data is damaged");
    }
    return true;
  }

  bool between_members_ = false;
};

class Xz final : public Unpacker<lzma_stream> {
 public:
  explicit Xz(std::unique_ptr<File> file) : Unpacker(std::move(file)) {
    if (lzma_stream_decoder(&stream_, UINT64_MAX, LZMA_CONCATENATED) != LZMA_OK) {
      throw std::bad_alloc();
    }
  }
  ~Xz() override { lzma_end(&stream_); }

 private:
  bool unpack(bool file_has_ended) override {
    const lzma_ret status = lzma_code(&stream_, file_has_ended ? LZMA_FINISH : LZMA_RUN);
    if (status != LZMA_OK && status != LZMA_STREAM_END) {
      file_->fail(status == LZMA_BUF_ERROR ? "the xz data is cut short" : "the xz data is damaged");
    }
    return status == LZMA_OK;
  }
};

class Narrower final : public ByteStream {
 public:
  explicit Narrower(std::unique_ptr<ByteStream> source) : source_(std::move(source)) {
    while (ahead_.size() < 4 && read_ahead()) {
    }
    if (!is_wide_text(ahead_)) return;
    width_ = ahead_.starts_with("\xff\xfe\0\0"sv) || ahead_.starts_with("\0\0\xfe\xff"sv) ? 4 : 2;
    big_endian_ = ahead_.starts_with("\xfe\xff") || ahead_[0] == 0;
  }

  std::size_t read(std::span<char> room) override {
    if (width_ == 1 && taken_ == ahead_.size()) return source_->read(room);
    std::size_t length = 0;
    while (length < room.size()) {
      if (ahead_.size() - taken_ < width_) {
        if (length > 0 || !read_ahead()) break;
      } else if (const std::uint32_t code = take_unit(); width_ == 1 || code < 0x80) {
        room[length++] = static_cast<char>(code);
      } else if (code != byte_order_mark) {
        room[length++] = code == no_break_space ? ' ' : '?';
      }
    }
    return length;
  }

 private:
  static constexpr std::uint32_t byte_order_mark = 0xfeff;
  static constexpr std::uint32_t no_break_space = 0xa0;

  bool read_ahead() {
    ahead_.erase(0, std::exchange(taken_, 0));
    std::array<char, 16384> fresh;
    const std::size_t length = source_->read(fresh);
    ahead_.append(fresh.data(), length);
    return length > 0;
  }

  std::uint32_t take_unit() {
    std::uint32_t code = 0;
    for (std::size_t i = 0; i < width_; ++i) {
      code = code << 8U |
             static_cast<std::uint8_t>(ahead_[taken_ + (big_endian_ ? i : width_ - 1 - i)]);
    }
    taken_ += width_;
    return code;
  }

  std::unique_ptr<ByteStream> source_;
  std::string ahead_;
  std::size_t taken_ = 0;
  std::size_t width_ = 1;
  bool big_endian_ = false;
};

}  // namespace

std::unique_ptr<ByteStream> narrowed(std::unique_ptr<ByteStream> stream) {
  return std::make_unique<Narrower>(std::move(stream));
}

std::unique_ptr<ByteStream> open_stream(const std::string& file) {
  auto plain = std::make_unique<File>(file);
  if (plain->starts_with("\x1f\x8b")) return std::make_unique<Gzip>(std::move(plain));
  if (plain->starts_with("\xfd\x37zXZ\0"sv)) return std::make_unique<Xz>(std::move(plain));
  if (plain->starts_with("PK\3\4") || plain->starts_with("BZh") ||
      plain->starts_with("\x28\xb5\x2f\xfd")) {
    plain->fail("zip, bzip2 and zstd are not read; unpack it, or pipe it to 'oldiron replay -'");
  }
  return plain;
}

}  // namespace oldiron::replay
