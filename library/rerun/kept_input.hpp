#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "include/oldiron/record.hpp"

namespace oldiron {

// A record holds the contents of an input up to this size, and of a larger one only the digest.
constexpr std::size_t largest_kept_input = 8U << 20U;

// What an input is to its run, unless it is the file that a setting names.
namespace role {
constexpr std::string_view program = "program";  // an executable, a source file or a model
constexpr std::string_view header = "header";    // by its path from the program's folder
constexpr std::string_view engine = "engine";    // by its path from an outside engine's folder
constexpr std::string_view file = "file";        // by its path in the guest's folder
constexpr std::string_view console = "stdin";
constexpr std::string_view trace = "trace";
}  // namespace role

// All throw InputError.
Record::Input keep_bytes(std::string_view its_role, std::string name, std::string_view bytes);
// Of a pipe or a device, only the name is kept.
Record::Input keep_file(std::string_view its_role, std::string name,
                        const std::filesystem::path& file);
// Of an input that has an encoding.
std::string contents_of(const Record::Input& input);

}  // namespace oldiron
