#include "workloads/cache-trace/host/trace.hpp"

#include <fmt/format.h>

#include <charconv>

#include "base/text.hpp"
#include "include/guest/oldiron/random.hpp"
#include "include/oldiron/error.hpp"
#include "workloads/logic/host/lines.hpp"

namespace oldiron::cache_trace {
namespace {

// Runs of consecutive words. One that returns to an earlier run's start favours the recent ones,
// with about as many from each octave of age.
std::vector<Address> generate_trace(const Settings& settings, std::uint64_t seed) {
  constexpr unsigned word_bytes = 4;
  constexpr unsigned longest_run = 16;
  constexpr unsigned octaves = 11;
  const std::size_t references = settings.count("cache-trace.references");
  const unsigned words = settings.small_count("cache-trace.footprint") / word_bytes;
  const double locality = settings.number("cache-trace.locality");
  pdes::Random random(seed, 0);
  std::vector<std::uint32_t> starts;
  std::vector<Address> trace;
  while (trace.size() < references) {
    const std::size_t age = random.below(2U << random.below(octaves));
    const bool returns = random.uniform() < locality && age < starts.size();
    const std::uint32_t start = returns ? starts[starts.size() - 1 - age] : random.below(words);
    starts.push_back(start);
    const unsigned length = 1 + random.below(longest_run);
    for (unsigned word = 0; word < length; ++word)
      trace.push_back((start + word) % words * word_bytes);
  }
  trace.resize(references);
  return trace;
}

Address address_in(const logic::Lines& lines) {
  const logic::Words words = logic::words_of(lines.text());
  if (words.size() < 2)
    lines.fail(fmt::format("{} is not a label and an address", quote(words[0].substr(0, 40))));
  if (words[0].size() != 1 || words[0][0] < '0' || words[0][0] > '3') {
    lines.fail(fmt::format("the label {} is not 0 (read), 1 (write), 2 (fetch) or 3 (other)",
                           quote(words[0])));
  }
  std::string_view digits = words[1];
  if (digits.starts_with("0x") || digits.starts_with("0X")) digits.remove_prefix(2);
  Address address = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, address, 16);
  if (error != std::errc{} || stop != end)
    lines.fail(fmt::format("{} is not a hexadecimal address of at most 32 bits", quote(words[1])));
  return address;
}

std::vector<Address> read_din(const std::string& file) {
  const std::string text = logic::read_lines(file);
  std::vector<Address> trace;
  for (logic::Lines lines(text, file); lines.next();) trace.push_back(address_in(lines));
  if (trace.empty()) throw InputError(fmt::format("{}: the trace has no references", file));
  return trace;
}

}  // namespace

bool is_generated(const Settings& settings) {
  return lower_case(settings.text("cache-trace.source")) == "generated";
}

std::vector<Address> load_trace(const BuildRequest& request) {
  const Settings& settings = request.settings;
  if (is_generated(settings)) return generate_trace(settings, request.seed);
  return read_din(settings.text("cache-trace.source"));
}

}  // namespace oldiron::cache_trace
