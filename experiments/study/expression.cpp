#include "experiments/study/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::study {
namespace {

constexpr std::size_t longest_expression = 2000;  // bounds the parser's depth

class Parser {
 public:
  Parser(std::string_view text, const Lookup& lookup)
      : whole_(text), rest_(text), lookup_(lookup) {}

  std::optional<Interval> evaluate() {
    if (whole_.size() > longest_expression) {
      throw InputError(fmt::format("the expression is too long: the limit is {} characters",
                                   longest_expression));
    }
    const Interval value = sum();
    if (!trim(rest_).empty()) fail("an operator");
    return missing_ ? std::nullopt : std::optional(value);
  }

 private:
  Interval sum() {
    Interval value = product();
    for (;;) {
      if (take('+')) {
        value = value + product();
      } else if (take('-')) {
        value = value - product();
      } else {
        return value;
      }
    }
  }

  Interval product() {
    Interval value = factor();
    for (;;) {
      if (take('*')) {
        value = value * factor();
      } else if (take('/')) {
        value = value / factor();
      } else {
        return value;
      }
    }
  }

  Interval factor() {
    if (take('(')) {
      const Interval value = sum();
      expect(')');
      return value;
    }
    if (rest_.empty() || std::isalpha(static_cast<unsigned char>(rest_[0])) == 0) {
      return Interval::exactly(number());
    }
    const std::string word = name();
    if (word == "error" && take('(')) return value_of({.claim = std::string(up_to(')'))});
    return (word == "min" || word == "max") && take('(') ? extreme(word == "min") : reference(word);
  }

  Interval extreme(bool least) {
    const auto pick = [&](double a, double b) { return least ? std::min(a, b) : std::max(a, b); };
    Interval value = sum();
    while (take(',')) {
      const Interval other = sum();
      value = {pick(value.low, other.low), pick(value.high, other.high)};
    }
    expect(')');
    return value;
  }

  Interval reference(const std::string& figure) {
    MeasureName point{.figure = figure};
    if (!take('.')) return value_of({.measure = figure});
    point.curve = name();
    expect('[');
    point.x = axis_value(up_to(']'));
    if (take('.')) point.measure = name();
    return value_of(point);
  }

  Interval value_of(const MeasureName& reference) {
    const std::optional<Interval> value = lookup_(reference);
    missing_ |= !value;
    return value.value_or(Interval{});
  }

  std::string name() {
    const auto* end = std::ranges::find_if(
        rest_, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_'; });
    std::string word(rest_.begin(), end);
    if (word.empty()) fail("a name");
    rest_.remove_prefix(word.size());
    return word;
  }

  std::string_view up_to(char closing) {
    const std::string_view text = rest_.substr(0, rest_.find(closing));
    rest_.remove_prefix(text.size());
    expect(closing);
    return trim(text);
  }

  double number() {
    rest_ = trim(rest_);
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.begin(), rest_.end(), value);
    if (error != std::errc{}) fail("a number or a point");
    rest_ = {end, rest_.end()};
    return value;
  }

  bool take(char symbol) {
    rest_ = trim(rest_);
    if (!rest_.starts_with(symbol)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void expect(char symbol) {
    if (!take(symbol)) fail(fmt::format("'{}'", symbol));
  }

  [[noreturn]] void fail(std::string_view expected) const {
    throw InputError(fmt::format("expected {} at {} of {}", expected,
                                 rest_.empty() ? "the end" : quote(rest_.substr(0, 12)),
                                 quote(whole_)));
  }

  std::string_view whole_;
  std::string_view rest_;
  const Lookup& lookup_;
  bool missing_ = false;
};

}  // namespace

std::string axis_value(std::string_view written) {
  const std::optional<double> number = parse_number(written);
  return number ? fmt::format("{}", *number) : std::string(trim(written));
}

std::optional<Interval> evaluate(std::string_view expression, const Lookup& lookup) {
  return Parser(expression, lookup).evaluate();
}

std::optional<MeasureName> sole_reference(std::string_view expression) {
  std::optional<MeasureName> found;
  bool in_brackets = false;
  for (const char letter : expression) {
    if (letter == '[' || letter == ']') in_brackets = letter == '[';
    if (!in_brackets && std::string_view("+-*/(").find(letter) != std::string_view::npos) {
      return found;
    }
  }
  evaluate(expression, [&](const MeasureName& reference) {
    found = reference;
    return std::nullopt;
  });
  return found;
}

std::string fill_in(std::string_view text, const Lookup& lookup) {
  std::string filled;
  for (std::size_t open = 0; (open = text.find('{')) != std::string_view::npos;) {
    const std::size_t close = text.find('}', open);
    if (close == std::string_view::npos) throw InputError("a brace is never closed");
    const std::optional<Interval> value = evaluate(text.substr(open + 1, close - open - 1), lookup);
    filled.append(text.substr(0, open)).append(value ? value->text() : "(not run)");
    text.remove_prefix(close + 1);
  }
  return filled.append(text);
}

}  // namespace oldiron::study
