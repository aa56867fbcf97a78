#include "base/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"

namespace oldiron {
namespace {

struct Unit {
  std::string_view base;
  std::string_view name;
  double scale;
};

constexpr double kibi = 1024;

// Of the units with one scale, the first is the one written. As in the machines' own manuals, a
// KB of memory is 1024 bytes and a MB/s is a million bytes a second.
constexpr auto units = std::to_array<Unit>({
    {"Hz", "Hz", 1},         {"Hz", "kHz", 1e3},
    {"Hz", "MHz", 1e6},      {"Hz", "GHz", 1e9},
    {"s", "ps", 1e-12},      {"s", "ns", 1e-9},
    {"s", "us", 1e-6},       {"s", "µs", 1e-6},
    {"s", "ms", 1e-3},       {"s", "s", 1},
    {"B", "B", 1},           {"B", "", 1},
    {"B", "KiB", kibi},      {"B", "KB", kibi},
    {"B", "K", kibi},        {"B", "MiB", kibi* kibi},
    {"B", "MB", kibi* kibi}, {"B", "M", kibi* kibi},
    {"B", "GiB", 1U << 30U}, {"B", "GB", 1U << 30U},
    {"B/s", "B/s", 1},       {"B/s", "kB/s", 1e3},
    {"B/s", "MB/s", 1e6},    {"B/s", "GB/s", 1e9},
    {"s", "\u03bcs", 1e-6},  // the Greek letter, which looks like the micro sign
});

}  // namespace

bool is_base_unit(std::string_view unit) {
  return std::ranges::find(units, unit, &Unit::base) != units.end();
}

std::optional<double> parse_quantity(std::string_view text, std::string_view base_unit) {
  text = trim(text);
  const std::size_t digits = text.find_last_of("0123456789") + 1;
  const std::optional<double> number = parse_number(text.substr(0, digits));
  const std::string suffix = lower_case(trim(text.substr(digits)));
  if (!number || (*number == 0 && suffix.empty())) return number;
  for (const Unit& unit : units) {
    if (unit.base == base_unit && lower_case(unit.name) == suffix) return *number * unit.scale;
  }
  return std::nullopt;
}

std::string format_quantity(double value, std::string_view base_unit) {
  if (value == 0) return "0";
  const Unit* chosen = nullptr;
  for (const Unit& unit : units) {
    if (unit.base != base_unit) continue;
    if (chosen == nullptr || (unit.scale > chosen->scale && value / unit.scale > 1 - 1e-12)) {
      chosen = &unit;
    }
  }
  if (chosen == nullptr) return fmt::format("{}", value);
  return fmt::format("{:.12g}{}", value / chosen->scale, chosen->name);
}

}  // namespace oldiron
