#include "workloads/logic/host/readers.hpp"

#include "workloads/logic/host/lines.hpp"
#include "workloads/logic/host/netlist_builder.hpp"

namespace oldiron::logic {

namespace {

// The builder would find the same, but only after seconds.
void check_size(Lines lines, bool is_blif) {
  for (std::size_t gates = 0; lines.next();) {
    const std::string_view text = lines.text();
    const bool is_gate = is_blif ? text.starts_with(".names") || text.starts_with(".latch")
                                 : text.find('=') != std::string_view::npos;
    if (is_gate && ++gates > most_gates) lines.fail(too_many_gates());
  }
}

}  // namespace

Netlist read_netlist(const std::filesystem::path& file) {
  const std::string text = read_lines(file);
  Lines lines(text, file.string());
  const bool is_blif = lines.next() && lines.text().starts_with('.');
  check_size(Lines(text, file.string()), is_blif);
  return is_blif ? parse_blif(text, file.string()) : parse_bench(text, file.string());
}

}  // namespace oldiron::logic
