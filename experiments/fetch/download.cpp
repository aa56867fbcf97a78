#include "experiments/fetch/download.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/child_process.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::fetch {
namespace {

namespace fs = std::filesystem;

// Empty if the file cannot be read.
std::string sha256_of(const fs::path& file) {
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) return "";
  const CommandResult result =
      run_command({"sha256sum", "--zero", "--", file.string()}, Output::capture);
  return result.status == 0 ? result.output.substr(0, result.output.find(' ')) : "";
}

// By the exit codes in curl's manual.
std::string_view meaning_of(int status) {
  switch (status) {
    case 5:
    case 6:
    case 7: return "no connection";
    case 18:
    case 52:
    case 56:
    case 92: return "the transfer was cut off";
    case 22: return "the server did not give the file";
    case 28: return "no answer in time";
    case 37: return "there is no such file";
    default: return "the download failed";
  }
}

void check_address(const std::string& address) {
  constexpr std::array schemes{"https://", "http://", "file://"};
  const auto starts = [&](const char* scheme) { return lower_case(address).starts_with(scheme); };
  if (std::ranges::any_of(schemes, starts)) return;
  throw InputError(fmt::format("the address {} must begin with one of {}", quote(address),
                               fmt::join(schemes, ", ")));
}

void transfer(const std::string& address, const fs::path& file) {
  // A stalled transfer ends after half a minute. The user's .curlrc could redirect the output.
  std::vector<std::string> words = split(
      "curl --disable --silent --show-error --fail --globoff --location --proto-redir =http,https "
      "--connect-timeout 30 --speed-limit 1 --speed-time 30",
      ' ');
  words.insert(words.end(), {"--output", file.string(), "--url", address});
  const CommandResult result = run_command(words, Output::capture);
  if (result.status == 0) return;
  throw InputError(fmt::format("{}: {} ({})", address, meaning_of(result.status),
                               trim(result.output.substr(0, result.output.find('\n')))));
}

void download_file(const DataSet& set, const DataSet::File& file) {
  const std::string address = set.address + (set.address.ends_with('/') ? "" : "/") + file.path;
  const ScratchFolder scratch;
  transfer(address, scratch / file.name);
  if (const std::string sum = sha256_of(scratch / file.name); sum != file.sha256) {
    throw InputError(fmt::format("{}: wrong SHA-256 sum, so it was not stored ({}, not {})",
                                 address, sum, file.sha256));
  }
  write_file(set.folder() / file.name, read_bytes(scratch / file.name));
}

}  // namespace

std::size_t download(const DataSet& set, const std::function<void(const DataSet::File&)>& stored) {
  check_address(set.address);
  std::vector<DataSet::File> wanted = set.files;
  std::erase_if(wanted, [&](const DataSet::File& file) {
    return sha256_of(set.folder() / file.name) == file.sha256;
  });
  if (wanted.empty()) return 0;
  try {
    make_folder(set.folder());
    for (const DataSet::File& file : wanted) check_writable(set.folder() / file.name);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} (choose another folder with --data)", error.what()));
  }
  std::size_t in_place = set.files.size() - wanted.size();
  for (const DataSet::File& file : wanted) {
    try {
      download_file(set, file);
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}; {} of {} files are in place: try again, or name a mirror with --from",
                      error.what(), in_place, set.files.size()));
    }
    ++in_place;
    stored(file);
  }
  return wanted.size();
}

}  // namespace oldiron::fetch
