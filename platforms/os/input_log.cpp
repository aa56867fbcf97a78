#include "platforms/os/input_log.hpp"

#include <fmt/format.h>

#include "include/oldiron/error.hpp"
#include "library/rerun/kept_input.hpp"

namespace oldiron::os {
namespace {

class WatchedConsole final : public OpenFile {
 public:
  WatchedConsole(File console, std::string& taken) : console_(std::move(console)), taken_(taken) {}

  std::size_t read(std::span<std::byte> into) override {
    const std::size_t length = console_->read(into);
    if (taken_.size() <= largest_kept_input) {
      taken_.append(reinterpret_cast<const char*>(into.data()), length);
    }
    return length;
  }
  bool is_terminal() const override { return console_->is_terminal(); }

 private:
  File console_;
  std::string& taken_;
};

}  // namespace

void InputLog::opened(const std::string& path, const Descriptor& file, bool was_there) {
  const std::string name = std::filesystem::path(path).lexically_normal().relative_path();
  if (!seen_.insert(name).second || !was_there) return;
  try {
    files_.push_back(keep_file(role::file, name, fmt::format("/proc/self/fd/{}", file.number())));
  } catch (const InputError&) {
    files_.push_back({std::string(role::file), name});  // the guest may only write to it
  }
}

File InputLog::watching(File console) {
  return std::make_shared<WatchedConsole>(std::move(console), console_);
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

}  // namespace oldiron::os
