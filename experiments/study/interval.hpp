#pragma once

#include <string>

namespace oldiron::study {

// A number, or what is known of it: a run that was cut off gives only a bound on its speedup.
struct Interval {
  double low = 0;
  double high = 0;

  static Interval exactly(double value) { return {value, value}; }
  bool exact() const { return low == high; }
  // Three digits or so, with "<" or ">" before a bound.
  std::string text() const;
};

Interval operator+(Interval left, Interval right);
Interval operator-(Interval left, Interval right);
Interval operator*(Interval left, Interval right);
Interval operator/(Interval left, Interval right);

}  // namespace oldiron::study
