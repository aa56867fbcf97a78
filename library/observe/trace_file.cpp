#include "library/observe/trace_file.hpp"

#include <stdexcept>

#include "base/files.hpp"
#include "base/quantity.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "platforms/catalog.hpp"

namespace oldiron::observing {
namespace {

std::string time_text(Picoseconds time) { return format_quantity(to_seconds(time), "s"); }

auto writer_for(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".vcd") return write_vcd;
  if (extension == ".json") return write_chrome_trace;
  throw InputError(fmt::format(
      "{}: the name of a trace ends in .vcd (for GTKWave) or .json (for Perfetto)", file.string()));
}

}  // namespace

Lanes lanes_of(const RunRequest& request) {
  return machine_model(request.machine.base).lanes(request.machine.settings, request.procs);
}

std::string cut_notice(const Recording& recording) {
  return fmt::format("cut short at {} by --max-size", time_text(recording.until));
}

void report_shortfall(const std::filesystem::path& file, const Recording& recording) {
  if (recording.cut_short) {
    fmt::print(stderr, "oldiron: {}: {} (it begins at {}; --range chooses another part)\n",
               file.string(), cut_notice(recording), time_text(recording.from));
  } else if (recording.until == recording.from) {
    fmt::print(stderr, "oldiron: {}: has no events, as the run was over by {}\n", file.string(),
               time_text(recording.from));
  }
}

void check_trace(const std::filesystem::path& file, const RunRequest& request,
                 std::uint64_t most_bytes) {
  constexpr std::uint64_t room_for_notice = 64;  // whose time may have more digits
  const Recording empty{.from = end_of_time, .until = end_of_time, .cut_short = true};
  CappedText out(0);
  writer_for(file)(empty, request, out);
  if (out.size() + room_for_notice > most_bytes) {
    throw InputError(fmt::format("{}: the names of its tracks take {} bytes; raise --max-size",
                                 file.string(), out.size() + room_for_notice));
  }
}

void write_trace(const std::filesystem::path& file, const Recording& recording,
                 const RunRequest& request, std::uint64_t most_bytes) {
  // Events differ in length, so aiming a little low saves further rounds.
  constexpr double margin = 0.95;
  std::optional<Recording> shorter;
  for (;;) {
    const Recording& written = shorter ? *shorter : recording;
    CappedText out(most_bytes);
    writer_for(file)(written, request, out);
    if (out.fits()) {
      write_file(file, out.text());
      report_shortfall(file, written);
      return;
    }
    if (written.until == written.from) throw std::logic_error("an empty trace does not fit");
    if (!shorter) shorter = recording;
    shorter->keep_share(margin * static_cast<double>(most_bytes) / static_cast<double>(out.size()));
  }
}

}  // namespace oldiron::observing
