#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace oldiron::fetch {

// Other people's files, which oldiron uses but does not ship.
struct DataSet {
  struct File {
    std::string name;  // in the set's folder
    std::string path;  // below the address
    std::string sha256;
  };

  std::string name;
  std::string fetch_as;  // what `oldiron fetch` knows it by: its name, or its file
  std::string summary;
  std::string licence;
  std::string address;  // with the commit, if it has one
  std::vector<File> files;

  // Where the files belong. It need not exist.
  std::filesystem::path folder() const;
};

std::vector<std::string> data_set_names();
// Throws InputError.
DataSet load_data_set(const std::string& name_or_file);

// Makes `folder` the data_folder() of this process and its children. A built-in set's own folder
// stands for the one above it.
void use_data_folder(const std::filesystem::path& folder);

// Empty if the set's folder has all these files; else what is lacking, and how to get it.
std::string advice_on_missing(const DataSet& set, const std::vector<std::string>& file_names);

}  // namespace oldiron::fetch
