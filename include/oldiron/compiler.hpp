#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "machine.hpp"

namespace oldiron {

// The cross compiler's command for a guest, with the user's GCC arguments after the defaults.
// Builds the machine's guest library first, if the cache does not have it.
std::vector<std::string> compiler_command(const Machine& machine,
                                          const std::vector<std::string>& arguments);

// Whether the file's name is that of C, C++ or assembler source.
bool is_source_file(const std::filesystem::path& file);

// Throws InputError, which quotes the compiler's first error. Returns the compiler's warnings.
std::string compile_guest(const Machine& machine, const std::filesystem::path& source,
                          const std::filesystem::path& executable,
                          const std::vector<std::string>& flags = {});

}  // namespace oldiron
