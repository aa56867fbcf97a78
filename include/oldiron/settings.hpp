#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace oldiron {

struct Parameter {
  enum class Kind : std::uint8_t { integer, number, quantity, choice, text };

  std::string key;
  Kind kind = Kind::text;
  std::string unit;  // of a quantity: Hz, s, B or B/s
  std::string meaning;
  std::string provenance;  // documented, unverified or calibrated; "user" once it is changed
  std::string source;

  double minimum = 0;
  double maximum = std::numeric_limits<double>::max();
  bool power_of_two = false;
  std::vector<std::string> choices;

  std::string text;  // the value in its one spelling, such as "16MHz"
  double value = 0;  // in `unit`

  // Throws InputError if the parameter cannot have this value.
  void assign(std::string_view written);
  // What assign() accepts, in words.
  std::string range() const;
};

// Throws InputError unless the text is KEY=VALUE.
std::pair<std::string_view, std::string_view> split_assignment(std::string_view text);

// The parameters of a machine, engine or workload, in the order of their declaration.
class Settings {
 public:
  // `owner` is what the user can ask `oldiron describe` about.
  void declare(Parameter parameter, std::string owner);
  void include(const Settings& other);

  // Both throw InputError for an unknown key or an impossible value.
  void set(std::string_view key, std::string_view value);
  void assign(std::string_view key_equals_value);
  void set_provenance(std::string_view key, std::string provenance, std::string source);

  bool has(std::string_view key) const;
  const Parameter& at(std::string_view key) const { return parameters_[index_of(key)]; }
  double number(std::string_view key) const { return at(key).value; }
  std::uint64_t count(std::string_view key) const {
    return static_cast<std::uint64_t>(number(key));
  }
  unsigned small_count(std::string_view key) const { return static_cast<unsigned>(number(key)); }
  const std::string& text(std::string_view key) const { return at(key).text; }
  const std::vector<Parameter>& parameters() const { return parameters_; }

 private:
  std::size_t index_of(std::string_view key) const;

  std::vector<Parameter> parameters_;
  std::vector<std::string> owners_;
};

}  // namespace oldiron
