#include "workloads/logic/readers.hpp"

#include "platforms/core/files.hpp"
#include "workloads/logic/lines.hpp"

namespace oldiron::logic {

Netlist read_netlist(const std::filesystem::path& file) {
  const std::string text = read_text(file);
  Lines lines(text, file.string());
  const bool is_blif = lines.next() && lines.text().starts_with('.');
  return is_blif ? parse_blif(text, file.string()) : parse_bench(text, file.string());
}

}  // namespace oldiron::logic
