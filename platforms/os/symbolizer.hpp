#pragma once

#include <filesystem>
#include <string>

#include "platforms/cpu/registers.hpp"
#include "platforms/os/address_space.hpp"

namespace oldiron::os {

// Where a thread is, in its author's terms: "in push at queue.c:12". Within a library, it follows
// the stack back to the author's code: "in strlen, called from main at hello.c:5".
std::string describe_place(const std::filesystem::path& executable, const AddressSpace& memory,
                           const cpu::Registers& registers);

}  // namespace oldiron::os
