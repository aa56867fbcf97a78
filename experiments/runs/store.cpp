#include "experiments/runs/store.hpp"

#include <fcntl.h>

#include "base/digest.hpp"
#include "base/files.hpp"
#include "base/streamed_file.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::runs {
namespace {

constexpr const char* records = "records";

}  // namespace

Store::Store(const std::filesystem::path& report_folder) : report_folder_(report_folder) {
  make_folder(report_folder / records);
}

std::filesystem::path Store::file_of(const std::string& key) const {
  return report_folder_ / records / (key + ".json");
}

std::optional<Record> Store::find(const std::string& key) const {
  if (std::error_code ignored; !is_regular_file(file_of(key), ignored)) return std::nullopt;
  try {
    return record_from_json(read_bytes(file_of(key)));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void Store::put(const std::string& key, const Record& record) const {
  StreamedFile file(file_of(key));
  file.write(to_json(record));
  file.publish();
}

// Each name has a byte of one empty file, so that nothing is left to clear up after a kill.
Descriptor Store::hold(const std::string& name) const {
  constexpr std::size_t offset_digits = 12;
  Descriptor locks(
      ::open((report_folder_ / records / ".locks").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  const std::string offset = Digest().add(name).text().substr(0, offset_digits);
  struct flock byte{.l_type = F_WRLCK,
                    .l_whence = SEEK_SET,
                    .l_start = std::stoll(offset, nullptr, 16),
                    .l_len = 1};
  ::fcntl(locks.number(), F_OFD_SETLKW, &byte);
  return locks;
}

}  // namespace oldiron::runs
