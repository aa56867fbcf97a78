#pragma once

#include <string>
#include <vector>

namespace oldiron::report {

// Any text as a string of gnuplot's.
std::string literal(std::string text);

// A plot's legend. It stands beside the plot if it fits there, and otherwise beneath.
class Legend {
 public:
  struct Layout {
    std::string size;      // of the whole picture: "WIDTH,HEIGHT"
    std::string commands;  // that set the margins and place the legend
  };

  void add(const std::string& style, const std::string& label);
  // Parts of gnuplot's plot command.
  const std::vector<std::string>& entries() const { return entries_; }
  Layout layout(bool half_width) const;

 private:
  std::vector<std::string> entries_;
  int longest_ = 0;
};

}  // namespace oldiron::report
