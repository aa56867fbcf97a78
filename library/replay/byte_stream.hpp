#pragma once

#include <memory>
#include <span>
#include <string>

namespace oldiron::replay {

class ByteStream {
 public:
  ByteStream() = default;
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  virtual ~ByteStream() = default;

  // Returns how much of `room` it has filled, which is 0 only at the end. Throws InputError.
  virtual std::size_t read(std::span<char> room) = 0;
};

// A file, or stdin for "-", unpacked if it begins as gzip or xz does. Throws InputError.
std::unique_ptr<ByteStream> open_stream(const std::string& file);

// The same text with a byte for each character, if it is UTF-16 or UTF-32. A trace is ASCII but
// for its comments, so other letters become question marks.
std::unique_ptr<ByteStream> narrowed(std::unique_ptr<ByteStream> stream);

// What messages call it.
inline std::string stream_name(const std::string& file) { return file == "-" ? "stdin" : file; }

}  // namespace oldiron::replay
