// The readers of users' own networks.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <optional>
#include <sstream>

#include "base/csv.hpp"
#include "base/encoding.hpp"
#include "base/input_file.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/calls/host/network.hpp"

namespace oldiron::calls {
namespace {

constexpr double most_erlangs = 1e7;
constexpr std::size_t most_file_bytes = 64 * limits::mebibyte;

[[noreturn]] void refuse(const std::string& place, const std::string& cause) {
  throw InputError(place + ": " + cause);
}

// Centres' names match in any letter case.
class NetworkDraft {
 public:
  bool has_centre(const std::string& name) const { return numbers_.contains(folded_name(name)); }
  const std::vector<std::string>& centres() const { return network_.centres; }

  unsigned centre(const std::string& name, const std::string& place) {
    if (name.empty()) refuse(place, "a centre has no name");
    if (has_unknown_letters(name)) refuse(place, std::string(unknown_letters_advice));
    const auto [entry, is_new] = numbers_.try_emplace(folded_name(name), numbers_.size());
    if (is_new) network_.centres.push_back(name);
    if (numbers_.size() > most_centres)
      refuse(place, fmt::format("calls.network has more than {} centres, which is the limit",
                                most_centres));
    return entry->second;
  }

  // Returns whether it is new.
  std::pair<Network::Link&, bool> link(const std::string& one, const std::string& other,
                                       const std::string& place) {
    const unsigned first = centre(one, place);
    const unsigned second = centre(other, place);
    if (first == second) refuse(place, fmt::format("{} is joined to itself", quote(one)));
    const std::pair<unsigned, unsigned> ends = std::minmax(first, second);
    const auto [entry, is_new] =
        links_.try_emplace(ends, Network::Link{ends.first, ends.second, 0, -1});
    return {entry->second, is_new};
  }

  // Sizes the links whose trunks were not given.
  Network finish(const std::string& file, std::optional<double> total_erlangs) {
    double sum = 0;
    for (const auto& entry : links_) sum += entry.second.erlangs;
    if (sum <= 0) refuse(file, "the network has no demand");
    if (!std::isfinite(sum) || total_erlangs.value_or(sum) > most_erlangs)
      refuse(file, "the demands add up to more than 10 million erlangs");
    for (auto [ends, link] : links_) {
      if (total_erlangs) link.erlangs = link.erlangs / sum * *total_erlangs;
      if (link.trunks < 0) link.trunks = trunks_for(link.erlangs);
      link.planned_trunks = std::max(link.trunks, trunks_for(link.erlangs));
      network_.links.push_back(link);
    }
    return network_;
  }

 private:
  Network network_;
  std::map<std::string, unsigned> numbers_;
  std::map<std::pair<unsigned, unsigned>, Network::Link> links_;
};

// A row for each link: from, to, erlangs and perhaps trunks.
Network read_csv(const std::string& text, const std::string& file) {
  NetworkDraft draft;
  const CsvTable table(text, file, "erlangs,from,to");
  for (const CsvTable::Row& row : table.rows()) {
    const auto [link, is_new] = draft.link(row.text("from"), row.text("to"), row.place);
    if (!is_new) {
      refuse(row.place,
             fmt::format(
                 "the link between {} and {} is given twice; one row has both directions' load",
                 quote(row.text("from")), quote(row.text("to"))));
    }
    link.erlangs = row.number("erlangs");
    if (link.erlangs < 0) refuse(row.place, "a load cannot be negative");
    if (!row.cells.contains("trunks") || row.text("trunks").empty()) continue;
    const double trunks = row.number("trunks");
    if (trunks < 0 || trunks > 1e8 || trunks != std::floor(trunks))
      refuse(row.place, "trunks must be a whole number up to 100 million");
    link.trunks = static_cast<int>(trunks);
  }
  return draft.finish(file, std::nullopt);
}

std::vector<std::string> words_of(const std::string& line) {
  std::string spaced;
  for (const char letter : line.substr(0, line.find('#'))) {
    spaced += letter == '(' || letter == ')' ? std::string{' ', letter, ' '} : std::string{letter};
  }
  std::istringstream stream(spaced);
  return {std::istream_iterator<std::string>(stream), {}};
}

// "id ( source target ) unit value length". Both directions' demands add up on one link.
void add_demand(NetworkDraft& draft, const std::vector<std::string>& words,
                const std::string& place) {
  const std::optional<double> demand = words.size() >= 7 && words[1] == "(" && words[4] == ")"
                                           ? parse_number(words[6])
                                           : std::nullopt;
  if (!demand || *demand < 0)
    refuse(place, "expected a demand: id ( source target ) unit value length");
  for (const std::string& name : {words[2], words[3]}) {
    if (draft.has_centre(name)) continue;
    const std::optional<std::string> meant = closest(name, draft.centres());
    refuse(place, fmt::format("the node {} is not in NODES{}", quote(name),
                              meant ? fmt::format(" (did you mean '{}'?)", *meant) : ""));
  }
  draft.link(words[2], words[3], place).first.erlangs += *demand;
}

// SNDlib's links are fibre with no capacity. The demands are taken as relative load on a full mesh.
Network read_sndlib(const std::vector<std::string>& lines, const std::string& file,
                    double total_erlangs) {
  NetworkDraft draft;
  std::string section;
  std::string opened_at;
  std::ptrdiff_t depth = 0;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    const std::vector<std::string> words = words_of(lines[line]);
    const std::string place = fmt::format("{}:{}", file, line + 1);
    if (words.empty() || words[0].starts_with('?')) continue;
    if (depth == 0) {
      if (words.size() < 2 || words[1] != "(") refuse(place, "expected a section, such as NODES (");
      section = lower_case(words[0]);
      opened_at = place;
    } else if (words[0] != ")" && section == "nodes") {
      if (draft.has_centre(words[0]))
        refuse(place, fmt::format("the node {} is given twice", quote(words[0])));
      draft.centre(words[0], place);
    } else if (words[0] != ")" && section == "demands") {
      add_demand(draft, words, place);
    }
    depth += std::ranges::count(words, "(") - std::ranges::count(words, ")");
    if (depth < 0) refuse(place, "a bracket is closed that was never opened");
  }
  if (depth > 0) refuse(opened_at, "the section is never closed");
  return draft.finish(file, total_erlangs);
}

}  // namespace

Network read_network(const std::string& file, double total_erlangs) {
  const std::string text = with_plain_spaces(read_input(file, most_file_bytes));
  if (trim(text).starts_with('<'))
    refuse(file, "this is XML; SNDlib also offers its native format, which oldiron reads");
  const std::vector<std::string> lines = split(text, '\n');
  const bool is_sndlib = std::ranges::any_of(lines, [](const std::string& line) {
    if (line.find_first_of("?(") == std::string::npos) return false;
    const std::vector<std::string> words = words_of(lower_case(line));
    return !words.empty() &&
           (words[0] == "?sndlib" || words == std::vector<std::string>{"nodes", "("});
  });
  return is_sndlib ? read_sndlib(lines, file, total_erlangs) : read_csv(text, file);
}

}  // namespace oldiron::calls
