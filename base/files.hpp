#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace oldiron {

// These throw InputError, naming the file.
std::string read_bytes(const std::filesystem::path& file);
// As UTF-8 with plain line feeds, from UTF-8, UTF-16 or Latin-1 with any line ends.
std::string read_text(const std::filesystem::path& file);
// A reader finds the old file or the new, never a part.
void write_file(const std::filesystem::path& file, std::string_view contents);
// Fails now if write_file() would fail later, so that no long run is lost.
void check_writable(const std::filesystem::path& file);
void make_folder(const std::filesystem::path& folder);

// One of oldiron's own files, by its path in the source tree.
std::filesystem::path resource(const std::filesystem::path& relative);

// A new, private folder that is removed with all in it.
class ScratchFolder {
 public:
  explicit ScratchFolder(
      const std::filesystem::path& parent = std::filesystem::temp_directory_path());
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace oldiron
