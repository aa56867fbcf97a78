#include "platforms/os/system_call.hpp"

#include <climits>

namespace oldiron::os {

void SystemCall::perform() {
  static const CallTable calls = [] {
    CallTable all;
    for (const auto table : {descriptor_calls, path_calls, memory_calls, thread_calls, signal_calls,
                             clock_calls, identity_calls}) {
      all.merge(table());
    }
    return all;
  }();
  std::int64_t result = -ENOSYS;
  try {
    const auto found = calls.find(thread.registers[cpu::eax]);
    if (found != calls.end()) result = found->second(*this);
  } catch (const Errno& error) {
    result = -error.number;
  }
  thread.registers[cpu::eax] = static_cast<std::uint32_t>(result);
  if (thread_ends_) process.scheduler.end(thread);
}

std::span<std::byte> SystemCall::bytes(Address address, std::uint32_t size,
                                       Permission needed) const {
  if (!process.memory.allows(address, size, needed)) throw Errno{EFAULT};
  return process.memory.touch(address, size, needed);
}

std::string SystemCall::text(Address address) const {
  std::string result;
  while (const char letter = get<char>(address++)) {
    if (result.size() == PATH_MAX) throw Errno{ENAMETOOLONG};
    result += letter;
  }
  return result;
}

File& SystemCall::file(unsigned index) const {
  const std::uint32_t descriptor = (*this)[index];
  if (descriptor >= process.files.size() || !process.files[descriptor]) throw Errno{EBADF};
  return process.files[descriptor];
}

}  // namespace oldiron::os
