// The Berkeley Logic Interchange Format: one flat model with one clock.

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "base/text.hpp"
#include "workloads/logic/host/cover.hpp"
#include "workloads/logic/host/lines.hpp"
#include "workloads/logic/host/readers.hpp"

namespace oldiron::logic {
namespace {

using Arguments = std::span<const std::string_view>;

bool is_among(std::string_view word, std::string_view list) {
  const Words words = words_of(list);
  return std::ranges::find(words, word) != words.end();
}

// Timing, loads and annotations, none of which changes the logic.
constexpr std::string_view ignored_directives =
    ".area .attr .clock_event .cname .cycle .default_input_arrival .default_input_drive "
    ".default_max_input_load .default_output_load .default_output_required .delay .input_arrival "
    ".input_drive .latch_order .max_input_load .output_load .output_required .param .wire "
    ".wire_load_slope";

class BlifReader {
 public:
  BlifReader(std::string_view text, const std::string& file) : lines_(text, file), builder_(file) {}

  Netlist read() && {
    advance();
    while (!statement_.empty()) {
      const Words words = statement_;
      const std::string directive = lower_case(words[0]);
      builder_.at_line(statement_line_);
      // Don't-cares and further models cannot affect the first model, as it has no subcircuits.
      if (directive == ".end" || directive == ".exdc") break;
      if (directive == ".model" && std::exchange(in_model_, true)) break;
      advance();
      read_directive(directive, Arguments(words).subspan(1));
    }
    take_out_clock();
    return std::move(builder_).finish();
  }

 private:
  // Joins the lines that end in a backslash.
  void advance() {
    statement_.clear();
    for (bool continued = true; continued && lines_.next();) {
      if (statement_.empty()) statement_line_ = lines_.number();
      std::string_view text = lines_.text();
      continued = text.ends_with('\\');
      if (continued) text.remove_suffix(1);
      for (const std::string_view word : words_of(text)) statement_.push_back(word);
    }
  }

  void read_directive(const std::string& directive, Arguments arguments) {
    if (directive == ".inputs" || directive == ".input") {
      for (const std::string_view name : arguments) {
        builder_.define(name, {.type = Gate::Type::input});
        inputs_.insert(name);
      }
    } else if (directive == ".outputs" || directive == ".output") {
      for (const std::string_view name : arguments) builder_.add_output(builder_.use(name));
    } else if (directive == ".names") {
      read_names(arguments);
    } else if (directive == ".latch") {
      read_latch(arguments);
    } else if (directive == ".conn" && arguments.size() == 2) {
      builder_.define(arguments[1], {.inputs = {builder_.use(arguments[0])}});
    } else if (is_among(directive, ".subckt .gate .mlatch .search .blackbox .start_kiss")) {
      builder_.fail(
          fmt::format("{} is not supported: flatten the design to .names and .latch", directive));
    } else if (!directive.starts_with('.')) {
      builder_.fail(fmt::format("expected a directive such as .names, not {}", quote(directive)));
    } else if (!is_among(directive, ".model .clock") && !is_among(directive, ignored_directives)) {
      builder_.fail(unknown_name("directive", directive,
                                 {".model", ".inputs", ".outputs", ".names", ".latch", ".end"}));
    }
  }

  void read_names(Arguments names) {
    if (names.empty()) builder_.fail(".names needs the name of its output");
    Cover cover;
    for (const std::string_view name : names.first(names.size() - 1)) {
      cover.inputs.push_back(builder_.use(name));
    }
    for (; !statement_.empty() && !statement_[0].starts_with('.'); advance()) read_cube(cover);
    builder_.define(names.back(), gate_for_cover(cover, names.back(), builder_));
  }

  void read_cube(Cover& cover) const {
    std::string cube = fmt::format("{}", fmt::join(statement_, ""));
    const char output = cube.back();
    cube.pop_back();
    if (cube.size() != cover.inputs.size() || statement_.back().size() != 1 ||
        cube.find_first_not_of("01-") != std::string::npos || (output != '0' && output != '1')) {
      lines_.fail(fmt::format("a row of this cover needs {} of 0, 1 and -, and then 0 or 1",
                              cover.inputs.size()));
    }
    if (!cover.cubes.empty() && cover.value != (output == '1')) {
      lines_.fail("a cover's rows must all give 1, or all give 0");
    }
    cover.value = output == '1';
    cover.cubes.push_back(std::move(cube));
  }

  void read_latch(Arguments arguments) {
    if (arguments.size() < 2 || arguments.size() > 5) {
      builder_.fail("expected .latch input output [type control] [initial value]");
    }
    if (arguments.size() >= 4) note_clock(lower_case(arguments[2]), arguments[3]);
    // 2 is "don't care" and 3 "unknown".
    const std::string_view initial = arguments.size() % 2 == 1 ? arguments.back() : "3";
    if (!is_among(initial, "0 1 2 3")) {
      builder_.fail(fmt::format("a latch starts as 0, 1, 2 or 3, not {}", quote(initial)));
    }
    builder_.define(arguments[1], {.type = Gate::Type::flip_flop,
                                   .inputs = {builder_.use(arguments[0])},
                                   .starts_high = initial == "1"});
  }

  void note_clock(const std::string& edge, std::string_view control) {
    if (edge != "re" && edge != "fe") {
      builder_.fail(fmt::format("a latch must be edge-triggered (re or fe), not {}", quote(edge)));
    }
    if (lower_case(control) == "nil") return;
    if (!clock_) clock_ = Clock{edge, control};
    if (clock_->edge != edge || clock_->name != control) {
      builder_.fail(fmt::format("there can be one clock only, and it is already {} of {}",
                                clock_->edge, quote(clock_->name)));
    }
  }

  // The simulator's clock is no signal, so it can neither come from a gate nor feed one.
  void take_out_clock() {
    if (!clock_) return;
    if (const std::optional<unsigned> line = builder_.first_use(clock_->name)) {
      builder_.at_line(*line);
      builder_.fail(fmt::format("the clock {} can drive only latches", quote(clock_->name)));
    }
    if (inputs_.contains(clock_->name)) {
      builder_.remove(clock_->name);
    } else if (const std::optional<unsigned> line = builder_.definition(clock_->name)) {
      builder_.at_line(*line);
      builder_.fail(fmt::format("the clock {} must be an input, not a gate", quote(clock_->name)));
    }
  }

  struct Clock {
    std::string edge;
    std::string_view name;
  };

  Lines lines_;
  NetlistBuilder builder_;
  Words statement_;  // the next to be read; empty at the end
  unsigned statement_line_ = 0;
  bool in_model_ = false;
  std::set<std::string_view> inputs_;
  std::optional<Clock> clock_;
};

}  // namespace

Netlist parse_blif(std::string_view text, const std::string& file) {
  return BlifReader(text, file).read();
}

}  // namespace oldiron::logic
