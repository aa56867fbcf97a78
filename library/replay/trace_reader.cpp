#include "library/replay/trace_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::replay {
namespace {

constexpr std::uint8_t no_digit = 16;
constexpr auto digit_values = [] {
  std::array<std::uint8_t, 256> values{};
  values.fill(no_digit);
  for (std::uint8_t value = 0; value < 16; ++value) {
    values[static_cast<unsigned char>("0123456789abcdef"[value])] = value;
    values[static_cast<unsigned char>("0123456789ABCDEF"[value])] = value;
  }
  return values;
}();

}  // namespace

// A place in a line. The line's end stops every loop, so none checks a bound. Each method that
// reads says whether it found what it wanted.
class TraceReader::Cursor {
 public:
  explicit Cursor(const char* place) : place_(place) {}

  const char* place() const { return place_; }
  bool at_line_end() const { return *place_ == '\n' || *place_ == '\r'; }
  bool at_blank() const { return *place_ == ' ' || *place_ == '\t'; }

  bool blanks() {
    if (!at_blank()) return false;
    do ++place_;
    while (at_blank());
    return true;
  }

  bool literal(std::string_view text) {
    for (std::size_t i = 0; i < text.size(); ++i) {
      if (place_[i] != text[i]) return false;
    }
    place_ += text.size();
    return true;
  }

  // One character, in lower case, and the blanks after it. Else 0.
  char label() {
    if (at_line_end()) return 0;
    const char character = *place_++;
    if (!blanks()) return 0;
    return character >= 'A' ? static_cast<char>(character | ' ') : character;
  }

  bool decimal(unsigned& value) {
    const char* first = place_;
    for (value = 0; digit() < 10; ++place_) value = value * 10 + digit();
    return place_ != first && place_ - first < 10;
  }

  bool hexadecimal(std::uint64_t& value) {
    if (place_[0] == '0' && (place_[1] | ' ') == 'x') place_ += 2;
    const char* first = place_;
    for (value = 0; digit() != no_digit; ++place_) value = value << 4U | digit();
    const std::ptrdiff_t excess = place_ - first - 16;
    return place_ != first && (excess <= 0 || std::count(first, first + excess, '0') == excess);
  }

  // Nothing more, but perhaps a comment.
  bool finished() {
    blanks();
    return at_line_end() || *place_ == '#';
  }

  void to_line_end() {
    while (!at_line_end()) ++place_;
  }

  void to_next_line(const char* block_end) {
    to_line_end();
    if (*place_++ == '\r' && place_ != block_end && *place_ == '\n') ++place_;
  }

 private:
  unsigned digit() const { return digit_values[static_cast<unsigned char>(*place_)]; }

  const char* place_;
};

Format format_named(std::string_view name) {
  const std::vector<std::string> names{"ncsu", "din", "lackey", "cs4223"};
  const auto found = std::ranges::find(names, lower_case(trim(name)));
  if (found == names.end()) throw InputError(unknown_name("format", name, names));
  return static_cast<Format>(found - names.begin());
}

TraceReader::TraceReader(std::vector<std::string> files, std::optional<Format> format,
                         unsigned procs)
    : files_(std::move(files)), format_(format), procs_(procs) {}

std::span<const TraceEntry> TraceReader::next_batch() {
  batch_size_ = 0;
  while (batch_size_ == 0 && file_ < files_.size()) {
    if (!blocks_) blocks_.emplace(files_[file_]);
    if (const std::string_view block = blocks_->next(); !block.empty()) {
      parse(block);
    } else {
      blocks_.reset();
      line_number_ = 0;
      ++file_;
    }
  }
  return {batch_.data(), batch_size_};
}

inline void TraceReader::parse_ncsu(Cursor& cursor) {
  unsigned processor = 0;
  std::uint64_t address = 0;
  const char use = cursor.decimal(processor) && cursor.blanks() ? cursor.label() : '\0';
  if ((use != 'r' && use != 'w') || !cursor.hexadecimal(address) || !cursor.finished()) {
    fail("ncsu wants a processor, r or w, and a hexadecimal address of up to 64 bits");
  }
  if (processor >= procs_) fail(fmt::format("the processors are 0 to {}", procs_ - 1));
  add(address, processor, use == 'w' ? TraceEntry::write : TraceEntry::read);
}

inline void TraceReader::parse_din(Cursor& cursor) {
  std::uint64_t address = 0;
  const char label = cursor.label();
  if (label < '0' || label > '3' || !cursor.hexadecimal(address) ||
      !(cursor.at_blank() || cursor.finished())) {
    fail("din wants a label from 0 to 3, and a hexadecimal address of up to 64 bits");
  }
  add(address / 4 * 4, 0, label == '1' ? TraceEntry::write : TraceEntry::read);
}

inline void TraceReader::parse_lackey(Cursor& cursor) {
  if (cursor.literal("==") || cursor.literal("--")) return;  // valgrind's own messages
  std::uint64_t address = 0;
  const char label = cursor.label();
  if ((label != 'i' && label != 'l' && label != 's' && label != 'm') ||
      !cursor.hexadecimal(address) || cursor.finished() || !cursor.literal(",")) {
    fail("lackey wants I, L, S or M, a hexadecimal address of up to 64 bits, a comma and a size");
  }
  if (label == 'l' || label == 'm') add(address, 0, TraceEntry::read);
  if (label == 's' || label == 'm') add(address, 0, TraceEntry::write);
}

inline void TraceReader::parse_cs4223(Cursor& cursor) {
  std::uint64_t value = 0;
  const char label = cursor.label();
  if (label < '0' || label > '2' || !cursor.hexadecimal(value) || !cursor.finished()) {
    fail("cs4223 wants 0, 1 or 2, and a hexadecimal number of up to 64 bits");
  }
  if (label == '2' && value > UINT32_MAX) fail("a line computes for at most 0xffffffff clocks");
  add(value, 0, static_cast<TraceEntry::Kind>(label - '0'));
}

void TraceReader::parse(std::string_view block) {
  const char* end = block.data() + block.size();
  const bool is_cut = blocks_->is_cut();
  for (Cursor cursor(block.data()); cursor.place() != end; cursor.to_next_line(end)) {
    ++line_number_;
    cursor.literal("\xef\xbb\xbf");  // on any line, since files get joined
    line_ = cursor.place();
    if (is_cut) fail("the line is longer than 64 KiB");
    if (cursor.finished()) continue;
    if (!format_) format_ = guess_format(cursor);
    switch (*format_) {
      case Format::ncsu: parse_ncsu(cursor); break;
      case Format::din: parse_din(cursor); break;
      case Format::lackey: parse_lackey(cursor); break;
      case Format::cs4223: parse_cs4223(cursor); break;
    }
  }
}

// The labels of din and cs4223 clash, so neither is ever guessed.
Format TraceReader::guess_format(Cursor cursor) const {
  unsigned number = 0;
  std::uint64_t address = 0;
  if (Cursor rest = cursor; rest.decimal(number) && rest.blanks()) {
    if (const char use = Cursor(rest).label(); use == 'r' || use == 'w') return Format::ncsu;
    if (number <= 2 && rest.hexadecimal(address) && rest.finished()) {
      fail("this may be din or cs4223; say which with --format");
    }
  } else if (cursor.literal("==") ||
             (cursor.label() != 0 && cursor.hexadecimal(address) && cursor.literal(","))) {
    return Format::lackey;
  }
  fail("the format is in doubt; give --format ncsu, din, lackey or cs4223");
}

void TraceReader::fail(std::string_view cause) const {
  constexpr std::size_t most_shown = 60;
  Cursor end(line_);
  end.to_line_end();
  const std::string_view line = std::string_view(line_, end.place()).substr(0, most_shown);
  throw InputError(
      fmt::format("{}:{}: {}: {}", stream_name(files_[file_]), line_number_, quote(line), cause));
}

}  // namespace oldiron::replay
