#include "library/observe/reference_recorder.hpp"

#include <fmt/format.h>

#include <cerrno>

namespace oldiron::observing {
namespace {

constexpr std::size_t chunk_bytes = 1U << 16U;

}  // namespace

ReferenceRecorder::ReferenceRecorder(const std::filesystem::path& file)
    : output_(file), spool_(std::tmpfile(), std::fclose) {
  if (!spool_) output_.fail(errno);
}

void ReferenceRecorder::add(unsigned processor, unsigned space, const MemoryReference& reference) {
  if (reference.kind == cpu::Access::fetch) return;
  text_ += fmt::format("{} {} {:x}\n", processor, reference.kind == cpu::Access::write ? 'w' : 'r',
                       std::uint64_t{space} << 32U | reference.address);
  if (text_.size() >= chunk_bytes) flush();
}

void ReferenceRecorder::begin_timed_region() {
  spool_.reset();
  text_.clear();
}

void ReferenceRecorder::flush() {
  if (!spool_) {
    output_.write(text_);
  } else if (std::fwrite(text_.data(), 1, text_.size(), spool_.get()) != text_.size()) {
    spool_error_ = errno;
  }
  text_.clear();
}

void ReferenceRecorder::finish() {
  flush();
  if (spool_) {
    if (std::fseek(spool_.get(), 0, SEEK_SET) != 0) spool_error_ = errno;
    text_.resize(chunk_bytes);
    while (spool_error_ == 0 && std::feof(spool_.get()) == 0) {
      output_.write({text_.data(), std::fread(text_.data(), 1, text_.size(), spool_.get())});
      if (std::ferror(spool_.get()) != 0) spool_error_ = errno;
    }
    if (spool_error_ != 0) output_.fail(spool_error_);
  }
  output_.publish();
}

}  // namespace oldiron::observing
