#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "base/descriptor.hpp"
#include "include/oldiron/record.hpp"

namespace oldiron::runs {

// The records below a report's folder, each under the key of its run. Any number of processes may
// use one at a time.
class Store {
 public:
  // Throws InputError.
  explicit Store(const std::filesystem::path& report_folder);

  const std::filesystem::path& report_folder() const { return report_folder_; }
  std::filesystem::path file_of(const std::string& key) const;
  // Nothing also for a file that is not a whole record.
  std::optional<Record> find(const std::string& key) const;
  // Throws InputError.
  void put(const std::string& key, const Record& record) const;

  // Waits until nobody else holds this name, and holds it as long as the descriptor is open. Where
  // the file system has no locks, work may be done twice.
  Descriptor hold(const std::string& name) const;

 private:
  std::filesystem::path report_folder_;
};

}  // namespace oldiron::runs
