#pragma once

// What a workload's builder, on the host, hands to the guest.

#include <cstdint>
#include <cstring>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace oldiron::pdes {

using LpId = std::uint32_t;
using Time = std::int32_t;

// Later than any timestamp, with room to add a lookahead.
constexpr Time never = Time{1} << 30U;

struct Setup {
  struct Channel {
    LpId source;
    LpId target;
  };

  std::uint32_t processors = 1;
  std::uint64_t seed = 1;
  Time stop = 0;                      // exactly the events before this time are served
  std::vector<std::uint32_t> owners;  // each LP's processor
  // An LP's inputs, and its outputs, are numbered in this order.
  std::vector<Channel> channels;
  std::map<std::string, std::string> settings;  // the workload's and the engine's
  std::vector<std::uint32_t> data;              // the builder's, for its model

  std::size_t lps() const { return owners.size(); }
  const std::string& text(const std::string& key) const { return settings.at(key); }
  double number(const std::string& key) const { return std::stod(text(key)); }

  double number(const std::string& key, double otherwise) const {
    return settings.contains(key) ? number(key) : otherwise;
  }

  std::string encode() const;
  static Setup decode(std::string_view bytes);
};

namespace wire {

template <class T>
void put(std::string& bytes, const T& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

template <class Sequence>
void put_all(std::string& bytes, const Sequence& values) {
  put(bytes, static_cast<std::uint32_t>(values.size()));
  for (const auto& value : values) put(bytes, value);
}

template <class T>
T take(std::string_view& bytes) {
  T value{};
  bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&value), sizeof value));
  return value;
}

template <class Sequence>
Sequence take_all(std::string_view& bytes) {
  Sequence values(take<std::uint32_t>(bytes), typename Sequence::value_type{});
  for (auto& value : values) value = take<typename Sequence::value_type>(bytes);
  return values;
}

}  // namespace wire

inline std::string Setup::encode() const {
  std::string bytes;
  wire::put(bytes, processors);
  wire::put(bytes, seed);
  wire::put(bytes, stop);
  wire::put_all(bytes, owners);
  wire::put_all(bytes, channels);
  wire::put_all(bytes, data);
  for (const auto& [key, value] : settings) {
    wire::put_all(bytes, key);
    wire::put_all(bytes, value);
  }
  return bytes;
}

inline Setup Setup::decode(std::string_view bytes) {
  Setup setup;
  setup.processors = wire::take<std::uint32_t>(bytes);
  setup.seed = wire::take<std::uint64_t>(bytes);
  setup.stop = wire::take<Time>(bytes);
  setup.owners = wire::take_all<decltype(owners)>(bytes);
  setup.channels = wire::take_all<decltype(channels)>(bytes);
  setup.data = wire::take_all<decltype(data)>(bytes);
  while (!bytes.empty()) {
    const auto key = wire::take_all<std::string>(bytes);
    setup.settings[key] = wire::take_all<std::string>(bytes);
  }
  return setup;
}

}  // namespace oldiron::pdes
