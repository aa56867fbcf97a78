// Changed bytes seldom get past a parser, so most changes are to a whole word or line.

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>

extern "C" std::size_t LLVMFuzzerMutate(char* bytes, std::size_t size, std::size_t most);

namespace oldiron::fuzz {
namespace {

using Random = std::minstd_rand;

constexpr std::array edge_words{"",           "0",          "1",
                                "-1",         "3",          "0.5",
                                "255",        "4096",       "65536",
                                "2147483647", "2147483648", "4294967295",
                                "4294967296", "0xfffff000", "9223372036854775807",
                                "1e19",       "1e308",      "-1e308",
                                "1e-320",     "nan",        "inf",
                                "true",       "[]",         "{}",
                                "\"\"",       "..",         "18446744073709551616"};
constexpr std::array<std::uint32_t, 9> edge_values{
    0, 1, 7, 0x1001, 0xffff, 0x10000, 0x7fffffff, 0xbefff000, 0xffffffff};

bool in_word(unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; }
bool in_number(unsigned char letter) { return std::isdigit(letter) != 0 || letter == '.'; }
bool in_line(unsigned char letter) { return letter != '\n'; }

// Some longest run of such letters, which may be empty.
std::string_view pick(std::string_view text, bool (*belongs)(unsigned char), Random& random) {
  std::size_t start = random() % text.size();
  while (start < text.size() && !belongs(text[start])) ++start;
  std::size_t end = start;
  while (start > 0 && belongs(text[start - 1])) --start;
  while (end < text.size() && belongs(text[end])) ++end;
  return text.substr(start, end - start);
}

std::string changed_text(std::string_view text, Random& random) {
  const auto replacing = [&](std::string_view part, std::string_view with) {
    return std::string(text).replace(part.data() - text.data(), part.size(), with);
  };
  const std::string_view edge = edge_words.at(random() % edge_words.size());
  const std::string_view word = pick(text, in_word, random);
  const std::string_view line = pick(text, in_line, random);
  switch (random() % 6) {
    case 0: return replacing(word, edge);
    case 1: return replacing(word, pick(text, in_word, random));
    case 2: return replacing(line, "");
    case 3: return replacing(line.substr(0, 0), std::string(pick(text, in_line, random)) + '\n');
    default: return replacing(pick(text, in_number, random), edge);
  }
}

// An executable's headers come first, and are made of 4-byte fields.
void change_field(char* bytes, std::size_t size, Random& random) {
  const std::size_t reach = random() % 2 == 0 ? std::min<std::size_t>(size, 256) : size;
  const std::uint32_t value = random() % 3 == 0 ? static_cast<std::uint32_t>(random() % size)
                                                : edge_values.at(random() % edge_values.size());
  std::copy_n(reinterpret_cast<const char*>(&value), 4, bytes + random() % (reach / 4) * 4);
}

std::size_t mutate(char* bytes, std::size_t size, std::size_t most, Random random) {
  const std::string_view input(bytes, size);
  if (size < 4 || random() % 3 == 0) return LLVMFuzzerMutate(bytes, size, most);
  if (input.starts_with("\177ELF")) {
    change_field(bytes, size, random);
    return size;
  }
  return changed_text(input, random).copy(bytes, most);
}

}  // namespace
}  // namespace oldiron::fuzz

extern "C" std::size_t LLVMFuzzerCustomMutator(char* bytes, std::size_t size, std::size_t most,
                                               unsigned seed) {
  return oldiron::fuzz::mutate(bytes, size, most, oldiron::fuzz::Random(seed));
}
