// What a guest may ask about itself and its machine. No answer comes from the host.

#include <sys/resource.h>

#include <algorithm>

#include "platforms/os/system_call.hpp"

namespace oldiron::os {
namespace {

template <std::int32_t Answer>
std::int64_t always(SystemCall& /*call*/) {
  return Answer;
}

std::int64_t system_name(SystemCall& call) {
  using Field = std::array<char, 65>;
  call.put(call[0], std::array<Field, 6>{Field{"Linux"}, Field{"oldiron"}, Field{"6.1.0"},
                                         Field{"oldiron"}, Field{"i386"}, Field{""}});
  return 0;
}

std::int64_t system_information(SystemCall& call) {
  enum : std::uint8_t { uptime = 0, total_memory = 4, free_memory = 5, memory_unit = 13 };
  std::array<std::uint32_t, 16> words{};
  words[uptime] = static_cast<std::uint32_t>(simulated_now() / second);
  words[total_memory] = static_cast<std::uint32_t>(call.process.memory.memory_bytes());
  words[free_memory] = static_cast<std::uint32_t>(call.process.memory.free_bytes());
  words[memory_unit] = 1;
  call.put(call[0], words);
  return 0;
}

template <class Integer>
std::array<Integer, 2> limits_of(std::uint32_t resource) {
  const Integer limit = resource == RLIMIT_STACK ? AddressSpace::stack_bytes : ~Integer{0};
  return {limit, limit};
}

std::int64_t limit(SystemCall& call) {
  call.put(call[1], limits_of<std::uint32_t>(call[0]));
  return 0;
}

std::int64_t long_limit(SystemCall& call) {
  if (call[2] != 0) return -EPERM;
  call.put_if_wanted(call[3], limits_of<std::uint64_t>(call[1]));
  return 0;
}

std::int64_t random_bytes(SystemCall& call) {
  std::ranges::generate(call.bytes(call[0], call[1], writable),
                        [&] { return static_cast<std::byte>(call.process.random()); });
  return call[1];
}

}  // namespace

CallTable identity_calls() {
  constexpr auto user_or_group = always<1000>;
  return {{20, always<Scheduler::first_thread_id>},
          {64, always<1>},  // the parent
          {116, system_information},
          {122, system_name},
          {191, limit},
          {199, user_or_group},
          {200, user_or_group},
          {201, user_or_group},
          {202, user_or_group},
          {340, long_limit},
          {355, random_bytes}};
}

}  // namespace oldiron::os
