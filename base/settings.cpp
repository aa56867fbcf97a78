#include "include/oldiron/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/quantity.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron {
namespace {

using Kind = Parameter::Kind;

bool is_whole(const Parameter& parameter) {
  return parameter.kind == Kind::integer || parameter.unit == "B";
}

std::string spell(const Parameter& parameter, double value) {
  return parameter.kind == Kind::quantity ? format_quantity(value, parameter.unit)
                                          : fmt::format("{}", value + 0.0);
}

// Equal values must be equal to the last bit however they were spelled, or records would differ.
std::optional<double> parse(const Parameter& parameter, std::string_view written) {
  if (parameter.kind != Kind::quantity) return parse_number(written);
  const std::optional<double> value = parse_quantity(written, parameter.unit);
  if (!value || is_whole(parameter)) return value;
  return parse_quantity(spell(parameter, *value), parameter.unit);
}

bool allows(const Parameter& parameter, double value) {
  return value >= parameter.minimum && value <= parameter.maximum &&
         (!is_whole(parameter) || value == std::floor(value)) &&
         (!parameter.power_of_two || std::has_single_bit(static_cast<std::uint64_t>(value)));
}

}  // namespace

std::string Parameter::range() const {
  if (kind == Kind::text) return "any text";
  if (kind == Kind::choice) return fmt::format("one of {}", fmt::join(choices, ", "));
  const char* sort = "a number";
  if (kind == Kind::quantity) sort = "a value with its unit";
  if (is_whole(*this)) sort = power_of_two ? "a power of two" : "a whole number";
  return fmt::format("{} from {} to {}", sort, spell(*this, minimum), spell(*this, maximum));
}

void Parameter::assign(std::string_view written) {
  written = trim(written);
  if (kind == Kind::text) {
    text = written;
    return;
  }
  if (kind == Kind::choice) {
    if (const auto found = std::ranges::find(choices, lower_case(written));
        found != choices.end()) {
      text = *found;
      return;
    }
  } else if (const std::optional<double> parsed = parse(*this, written);
             parsed && allows(*this, *parsed)) {
    value = *parsed;
    text = spell(*this, value);
    return;
  }
  throw InputError(fmt::format("{} cannot be {}: it takes {}", key, quote(written), range()));
}

std::pair<std::string_view, std::string_view> split_assignment(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) {
    throw InputError(fmt::format("a setting is KEY=VALUE, not {}", quote(text)));
  }
  return {text.substr(0, equals), text.substr(equals + 1)};
}

void Settings::declare(Parameter parameter, std::string owner) {
  parameters_.push_back(std::move(parameter));
  owners_.push_back(std::move(owner));
}

void Settings::include(const Settings& other) {
  for (std::size_t i = 0; i < other.parameters_.size(); ++i) {
    if (!has(other.parameters_[i].key)) declare(other.parameters_[i], other.owners_[i]);
  }
}

void Settings::set(std::string_view key, std::string_view value) {
  Parameter& parameter = parameters_[index_of(lower_case(trim(key)))];
  const std::string before = parameter.text;
  parameter.assign(value);
  if (parameter.text != before) set_provenance(parameter.key, "user", "");
}

void Settings::assign(std::string_view key_equals_value) {
  const auto [key, value] = split_assignment(key_equals_value);
  set(key, value);
}

void Settings::set_provenance(std::string_view key, std::string provenance, std::string source) {
  Parameter& parameter = parameters_[index_of(key)];
  parameter.provenance = std::move(provenance);
  parameter.source = std::move(source);
}

bool Settings::has(std::string_view key) const {
  return std::ranges::find(parameters_, key, &Parameter::key) != parameters_.end();
}

std::size_t Settings::index_of(std::string_view key) const {
  const auto found = std::ranges::find(parameters_, key, &Parameter::key);
  if (found != parameters_.end()) return static_cast<std::size_t>(found - parameters_.begin());
  std::vector<std::string> keys(parameters_.size());
  std::ranges::transform(parameters_, keys.begin(), &Parameter::key);
  const std::optional<std::string> meant = closest(key, keys);
  const std::string_view group = key.substr(0, key.find('.'));
  const auto related = std::ranges::find_if(keys, [&](const std::string& known) {
    return meant ? known == *meant : known.starts_with(group);
  });
  const std::size_t owner = related == keys.end() ? 0 : related - keys.begin();
  throw InputError(fmt::format("unknown setting {} ({}see 'oldiron describe {}')", quote(key),
                               meant ? fmt::format("did you mean '{}'? ", *meant) : "",
                               owners_.empty() ? "NAME" : owners_[owner]));
}

}  // namespace oldiron
