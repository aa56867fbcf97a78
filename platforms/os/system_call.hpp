#pragma once

#include <cstdint>
#include <cstring>
#include <map>
#include <span>
#include <string>

#include "platforms/os/process.hpp"

namespace oldiron::os {

// One call of Linux's i386 interface, with the caller's registers saved in `thread`. The kernel's
// own work takes no time and passes by the caches.
class SystemCall {
 public:
  SystemCall(Process& caller_process, Thread& caller) : process(caller_process), thread(caller) {}

  // Carries it out. Afterwards the thread may have left its processor, or ended.
  void perform();

  Process& process;
  Thread& thread;

  std::uint32_t operator[](unsigned index) const { return thread.registers[arguments.at(index)]; }
  std::int32_t as_signed(unsigned index) const { return static_cast<std::int32_t>((*this)[index]); }

  // These throw Errno for a bad address.
  std::span<std::byte> bytes(Address address, std::uint32_t size, Permission needed) const;
  std::string text(Address address) const;

  template <class T>
  T get(Address address) const {
    T value;
    std::memcpy(&value, bytes(address, sizeof value, readable).data(), sizeof value);
    return value;
  }
  template <class T>
  void put(Address address, const T& value) const {
    std::memcpy(bytes(address, sizeof value, writable).data(), &value, sizeof value);
  }
  template <class T>
  void put_if_wanted(Address address, const T& value) const {
    if (address != 0) put(address, value);
  }

  File& file(unsigned index) const;
  void end_thread() { thread_ends_ = true; }

 private:
  static constexpr std::array arguments{cpu::ebx, cpu::ecx, cpu::edx, cpu::esi, cpu::edi, cpu::ebp};

  bool thread_ends_ = false;
};

// Any call that is in no table fails with ENOSYS: there are no sockets and no other processes.
using CallTable = std::map<std::uint32_t, std::int64_t (*)(SystemCall&)>;

CallTable descriptor_calls();
CallTable path_calls();
CallTable memory_calls();
CallTable thread_calls();
CallTable signal_calls();
CallTable clock_calls();
CallTable identity_calls();

// Shared between the tables.
std::uint32_t add_file(Process& process, File file, std::uint32_t lowest = 0);
// Moves the file to `offset` for one transfer, and back even if that fails.
std::int64_t at_offset(OpenFile& file, std::int64_t offset,
                       const std::function<std::int64_t()>& transfer);
enum class TimeWidth : std::uint8_t { bits32, bits64 };
enum class Since : std::uint8_t { now, boot, calendar_epoch };
// Nothing if it lies beyond the end of emulated time.
std::optional<Picoseconds> read_deadline(const SystemCall& call, Address timespec, TimeWidth width,
                                         Since since);

// Enters the handler of the lowest signal that is due. Throws cpu::Fault if it ends the guest.
void deliver_signal(Process& process, Thread& thread);

}  // namespace oldiron::os
