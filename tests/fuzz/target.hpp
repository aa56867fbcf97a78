#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

namespace oldiron::fuzz {

// Takes the input or throws InputError. Any other ending is a finding.
using Target = void (*)(std::string_view input);
using Targets = std::map<std::string, Target>;

Targets reader_targets();
Targets guest_targets();

// Private, and removed when the fuzzer ends.
const std::filesystem::path& scratch_folder();
// Writes a file there, and returns its path.
std::string saved_as(const std::string& name, std::string_view contents);

// Aborts unless it holds, so that libFuzzer keeps the input.
void require(bool holds, std::string_view promise);

}  // namespace oldiron::fuzz
