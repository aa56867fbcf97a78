#pragma once

#include <unistd.h>

#include <array>
#include <cerrno>
#include <string>
#include <string_view>
#include <utility>

namespace oldiron {

// Owns one of the host's file descriptors. Failures leave their cause in errno.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }

  explicit operator bool() const { return number_ >= 0; }
  int number() const { return number_; }

  // Appends what one read gives, and returns its length: 0 at the end, negative on failure.
  ssize_t read_some(std::string& bytes) const {
    std::array<char, 65536> buffer;
    ssize_t length = -1;
    do {
      length = ::read(number_, buffer.data(), buffer.size());
    } while (length < 0 && errno == EINTR);
    if (length > 0) bytes.append(buffer.data(), static_cast<std::size_t>(length));
    return length;
  }

  bool read_to_end(std::string& bytes) const {
    ssize_t length = 1;
    while (length > 0) length = read_some(bytes);
    return length == 0;
  }

  bool write_all(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t length = ::write(number_, bytes.data(), bytes.size());
      if (length < 0 && errno != EINTR) return false;
      if (length > 0) bytes.remove_prefix(static_cast<std::size_t>(length));
    }
    return true;
  }

 private:
  int number_;
};

}  // namespace oldiron
