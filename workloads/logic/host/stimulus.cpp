#include "workloads/logic/host/stimulus.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>
#include <unordered_map>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/logic/host/lines.hpp"

namespace oldiron::logic {
namespace {

using Clocking = Pace::Clocking;

// Half of them are changes, which the guest's 32 bits must hold more than once.
constexpr std::uint64_t most_random_bits = 1U << 27U;

std::vector<Stimulus> quiet_inputs(const Netlist& netlist) {
  std::vector<Stimulus> stimuli;
  for (NodeId gate = 0; gate < netlist.own_gates; ++gate) {
    if (netlist.gates[gate].type == Gate::Type::input) stimuli.push_back({gate, {}});
  }
  return stimuli;
}

void drive(Stimulus& stimulus, Time time, bool value) {
  const bool before = !stimulus.changes.empty() && value_of(stimulus.changes.back());
  if (value != before) stimulus.changes.push_back(event_at(time, value));
}

std::uint64_t time_of_vector(Pace pace, std::uint64_t vector) {
  return (pace.clocking == Clocking::alternating ? 2 * vector + 1 : vector) * pace.interval;
}

Time tick_period(Pace pace) {
  return pace.clocking == Clocking::alternating ? 2 * pace.interval : pace.interval;
}

bool is_bits(std::string_view cell) { return cell.find_first_not_of("01") == std::string::npos; }

// As a spreadsheet may write one bit.
std::string_view plain_bits(std::string_view cell) {
  if (is_bits(cell)) return cell;
  const std::string word = lower_case(cell);
  if (word == "true" || word == "1.0" || word == "1.00") return "1";
  return word == "false" || word == "0.0" || word == "0.00" ? "0" : cell;
}

bool is_value(std::string_view cell) { return is_bits(plain_bits(cell)) || parse_number(cell); }

class StimulusReader {
 public:
  StimulusReader(const Netlist& netlist, std::string_view text, const std::string& file)
      : netlist_(netlist), lines_(text, file), stimuli_(quiet_inputs(netlist)) {
    for (std::size_t input = 0; input < stimuli_.size(); ++input) {
      input_named_[name_of(input)] = input;
      columns_.push_back(input);
    }
    // A name in another letter case will do, unless it is another input's.
    for (std::size_t input = 0; input < stimuli_.size(); ++input) {
      input_named_.try_emplace(lower_case(name_of(input)), input);
    }
  }

  // Returns the time of the last vector, if there is any.
  std::optional<Time> read(Pace pace) {
    bool more = lines_.next_row();
    if (more) skip_title();
    if (more && is_header(lines_.cells())) {
      read_header(lines_.cells());
      lines_.take_as_header();
      more = lines_.next_row();
    }
    std::optional<Time> last;
    for (std::uint64_t vector = 0; more; more = lines_.next_row(), ++vector) {
      Words cells = lines_.cells();
      const Time time =
          time_column_ ? take_time(cells) : checked_time(time_of_vector(pace, vector));
      if (last && time <= *last) {
        lines_.fail(fmt::format("times must rise, but {} follows {}", time, *last));
      }
      read_vector(cells, time);
      last = time;
    }
    return last;
  }

  std::vector<Stimulus> stimuli() && { return std::move(stimuli_); }

 private:
  const std::string& name_of(std::size_t input) const {
    return netlist_.gates[stimuli_[input].input].name;
  }

  std::optional<std::size_t> input_for(std::string_view name) const {
    auto found = input_named_.find(std::string(name));
    if (found == input_named_.end()) found = input_named_.find(lower_case(name));
    return found == input_named_.end() ? std::nullopt : std::optional(found->second);
  }

  // Inputs may have names such as 1 and 10, so what can be a whole vector is one.
  bool is_header(const Words& cells) const {
    if (!std::ranges::all_of(cells, is_bits)) {
      return input_for(cells[0]) || !is_bits(plain_bits(cells[0]).substr(0, 1));
    }
    return fmt::formatted_size("{}", fmt::join(cells, "")) != stimuli_.size() &&
           std::ranges::all_of(cells, [&](std::string_view cell) { return !!input_for(cell); });
  }

  // Moves to the row above the values that is most like a header. A title with no header below it
  // stays, since it may be a header with a slip.
  void skip_title() {
    const auto is_name = [&](std::string_view cell) {
      return input_for(cell) || lower_case(cell) == "time" || lower_case(cell) == "vector";
    };
    std::ptrdiff_t most_names = 0;
    Lines row = lines_;
    do {
      const Words cells = row.cells();
      const std::ptrdiff_t names = std::ranges::count_if(cells, is_name);
      const bool is_whole_header = names == std::ssize(cells) && is_header(cells);
      if (!is_whole_header && std::ranges::all_of(cells, is_value)) return;
      if (is_whole_header || names > most_names) lines_ = row;
      if (is_whole_header) return;
      most_names = std::max(most_names, names);
    } while (row.next_row());
  }

  void read_header(Words cells) {
    const auto time = std::ranges::find_if(cells, [&](std::string_view cell) {
      return lower_case(cell) == "time" && !input_for(cell);
    });
    if (time != cells.end()) {
      time_column_ = time - cells.begin();
      cells.erase(time);
    }
    if (cells.empty() ||
        (cells.size() == 1 && lower_case(cells[0]) == "vector" && !input_for(cells[0]))) {
      return;
    }
    columns_.clear();
    std::vector<bool> has_column(stimuli_.size());
    for (const std::string_view name : cells) {
      const std::optional<std::size_t> input = input_for(name);
      if (!input) reject_column(name);
      if (has_column[*input]) lines_.fail(fmt::format("the input {} has two columns", quote(name)));
      has_column[*input] = true;
      columns_.push_back(*input);
    }
  }

  [[noreturn]] void reject_column(std::string_view name) const {
    std::vector<std::string> names{"time"};
    for (std::size_t input = 0; input < stimuli_.size(); ++input) names.push_back(name_of(input));
    const std::optional<std::string> meant = closest(name, names);
    lines_.fail(fmt::format(
        "{} is no input of {} ({})", quote(name), netlist_.source,
        meant && *meant != lower_case(name)
            ? fmt::format("did you mean {}?", quote(*meant))
            : "a header has names of inputs, and perhaps 'time'; put '#' before a remark"));
  }

  Time take_time(Words& cells) const {
    const auto cell = cells.begin() + std::min(*time_column_, std::ssize(cells) - 1);
    const std::optional<Time> time = parse_whole(*cell, latest_horizon);
    if (!time) {
      lines_.fail(fmt::format("a time is a whole number from 0 to {}, not {}", latest_horizon,
                              quote(*cell)));
    }
    cells.erase(cell);
    return *time;
  }

  void read_vector(const Words& cells, Time time) {
    std::string bits;
    for (const std::string_view written : cells) {
      const std::string_view cell = plain_bits(written);
      if (!is_bits(cell)) lines_.fail(fmt::format("values are 0 or 1, not {}", quote(cell)));
      bits += cell;
    }
    if (bits.size() != columns_.size()) {
      lines_.fail(fmt::format("{} values for {} inputs", bits.size(), columns_.size()));
    }
    for (std::size_t column = 0; column < bits.size(); ++column) {
      drive(stimuli_[columns_[column]], time, bits[column] == '1');
    }
  }

  const Netlist& netlist_;
  Lines lines_;
  std::vector<Stimulus> stimuli_;
  std::unordered_map<std::string, std::size_t> input_named_;
  std::vector<std::size_t> columns_;  // the input of each
  std::optional<std::ptrdiff_t> time_column_;
};

}  // namespace

Time checked_time(std::uint64_t time) {
  if (time <= latest_horizon) return static_cast<Time>(time);
  throw InputError(
      fmt::format("the run would reach time {}, past the limit of {}: use fewer logic.vectors, a "
                  "shorter logic.interval or shorter delays",
                  time, latest_horizon));
}

void apply_random_vectors(const Netlist& netlist, Pace pace, std::uint32_t steps,
                          std::uint64_t seed, Circuit& circuit) {
  checked_time(std::uint64_t{steps - 1} * pace.interval);
  const bool alternates = pace.clocking == Clocking::alternating;
  const std::uint32_t vectors = alternates ? steps / 2 : steps;
  circuit.stimuli = quiet_inputs(netlist);
  if (std::uint64_t{vectors} * circuit.stimuli.size() > most_random_bits) {
    throw InputError(
        fmt::format("{} vectors of {} inputs do not fit a guest: lower logic.vectors until they "
                    "are within the limit of {} bits",
                    vectors, circuit.stimuli.size(), most_random_bits));
  }
  std::mt19937_64 random(seed);
  for (std::uint32_t vector = 0; vector < vectors; ++vector) {
    const auto time = static_cast<Time>(time_of_vector(pace, vector));
    for (Stimulus& stimulus : circuit.stimuli) drive(stimulus, time, random() >> 63U != 0);
  }
  if (pace.clocking == Clocking::none) return;
  circuit.tick_period = tick_period(pace);
  circuit.ticks = alternates ? steps - vectors : steps;
}

void apply_stimulus_file(const Netlist& netlist, Pace pace, const std::filesystem::path& file,
                         Circuit& circuit) {
  const std::string text = read_lines(file);
  StimulusReader reader(netlist, text, file.string());
  const std::optional<Time> last = reader.read(pace);
  if (!last) throw InputError(file.string() + ": there is no vector in this file");
  circuit.stimuli = std::move(reader).stimuli();
  if (pace.clocking == Clocking::none) return;
  // The clock runs until it has taken in the last vector.
  circuit.tick_period = tick_period(pace);
  circuit.ticks = *last / circuit.tick_period + 2;
}

}  // namespace oldiron::logic
