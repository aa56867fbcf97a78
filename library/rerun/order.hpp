#pragma once

// An order is a record without results: all that is needed to make a run, in whatever process.

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "include/oldiron/simulate.hpp"

namespace oldiron::runs {

// A user's program, and what it is given.
struct Program {
  std::filesystem::path file;
  std::vector<std::string> arguments;
  std::vector<std::string> flags;            // for the compiler
  std::vector<std::filesystem::path> files;  // copied into its folder
  std::filesystem::path console_input;       // may be empty
};

// A record may be anyone's, so only flags pass that can start no other program and write no file.
// Throws InputError.
void check_compiler_flags(const std::vector<std::string>& flags);

// Gathers what runs read, each file once. All throw InputError.
class InputKeeper {
 public:
  std::vector<Record::Input> inputs_of(const Simulation& simulation);
  std::vector<Record::Input> inputs_of(const Program& program);
  // Where those lie that are too large to be kept.
  const std::vector<std::filesystem::path>& places() const { return places_; }

 private:
  const Record::Input& kept(std::string_view role, const std::string& name,
                            const std::filesystem::path& file);
  const std::vector<std::string>& headers_of(const std::filesystem::path& file,
                                             const std::vector<std::string>& flags);
  std::vector<Record::Input> workload_inputs(const Component& workload);
  std::vector<Record::Input> sources_of(const std::filesystem::path& file,
                                        const std::vector<std::string>& flags);

  std::map<std::string, Record::Input> files_;
  std::map<std::string, std::vector<std::string>> headers_;
  std::vector<std::filesystem::path> places_;
};

Record order_for(const Simulation& simulation, InputKeeper& keeper);
// `on` gives the machine, the processors and the seed, and settings that are only recorded.
Record order_for(const Program& program, const Simulation& on, InputKeeper& keeper);

}  // namespace oldiron::runs
