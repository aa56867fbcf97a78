#include "library/rerun/input_log.hpp"

#include <fmt/format.h>

#include "include/oldiron/error.hpp"
#include "library/rerun/kept_input.hpp"

namespace oldiron {

void InputLog::listen(Probes& probes) {
  probes.file_opened.listen(std::bind_front(&InputLog::opened, this));
  probes.console_read.listen([this](std::string_view bytes) {
    if (console_.size() <= largest_kept_input) console_ += bytes;
  });
}

void InputLog::opened(const std::string& path, const Descriptor& file, bool was_there) {
  const std::string name = std::filesystem::path(path).lexically_normal().relative_path();
  if (!seen_.insert(name).second || !was_there) return;
  try {
    files_.push_back(keep_file(role::file, name, fmt::format("/proc/self/fd/{}", file.number())));
  } catch (const InputError&) {
    files_.push_back({std::string(role::file), name});  // the guest may only write to it
  }
}

std::vector<Record::Input> InputLog::inputs() const {
  std::vector<Record::Input> all = files_;
  if (console_.size() > largest_kept_input) {
    all.push_back({std::string(role::console), "-"});
  } else if (!console_.empty()) {
    all.push_back(keep_bytes(role::console, "-", console_));
  }
  return all;
}

}  // namespace oldiron
