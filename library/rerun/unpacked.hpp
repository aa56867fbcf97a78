#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "base/files.hpp"
#include "include/oldiron/simulate.hpp"

namespace oldiron::runs {

// Where an input that is too large for its record may lie.
using Places = std::vector<std::filesystem::path>;

// A record's inputs as files again, in a folder that lasts as long as this.
class Unpacked {
 public:
  // `places` are files or folders. All throw InputError.
  Unpacked(const Record& record, Places places);

  Machine machine() const;
  Simulation simulation() const;
  std::filesystem::path program() const;
  std::vector<std::string> traces() const;
  // Empty if the guest read none, and "-" if it has to be given again.
  std::filesystem::path console_input() const;
  std::filesystem::path guest_folder() const { return scratch_ / "guest"; }

  // The names of these copies mean nothing to the user.
  std::string without_own_paths(std::string message) const;
  // Puts back what says where the inputs came from.
  void restore_names(Record& made) const;

 private:
  Component engine(const std::string& name) const;
  std::filesystem::path unpack(const Record::Input& input, std::size_t index);
  std::filesystem::path find(const Record::Input& input) const;
  std::filesystem::path first_of(std::string_view role) const;

  const Record& record_;
  Places places_;
  ScratchFolder scratch_;
  std::filesystem::path source_folder_;
  std::filesystem::path engine_folder_;
  std::multimap<std::string, std::filesystem::path, std::less<>> files_;  // by role
};

}  // namespace oldiron::runs
