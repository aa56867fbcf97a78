#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "include/oldiron/record.hpp"

namespace oldiron {

// A module counts in a plain struct, whose `fields()` declares each counter once.
template <class Struct>
struct CounterField {
  std::uint64_t Struct::* member;
  std::string_view name;
  std::string_view unit;
  std::string_view meaning;
};

// Adds, so that several modules can sum into one group.
template <class Struct>
void add_counters(Counters& counters, const std::string& group, const Struct& values) {
  for (const CounterField<Struct>& field : Struct::fields()) {
    counters[group + "." + std::string(field.name)] += values.*field.member;
  }
}

template <class Struct>
void describe_counters(std::vector<CounterDescription>& descriptions, const std::string& group) {
  for (const CounterField<Struct>& field : Struct::fields()) {
    descriptions.push_back({group + "." + std::string(field.name), std::string(field.unit),
                            std::string(field.meaning)});
  }
}

// 0 for a counter that the record does not have.
inline std::uint64_t counter_of(const Record& record, const std::string& name) {
  const auto found = record.counters.find(name);
  return found == record.counters.end() ? 0 : found->second;
}

}  // namespace oldiron
