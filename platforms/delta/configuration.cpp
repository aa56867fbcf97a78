#include "platforms/delta/configuration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "platforms/cache/configuration.hpp"

namespace oldiron::delta {
namespace {

constexpr unsigned most_rows = 16;
constexpr unsigned most_columns = 32;

std::string network_key(const Settings& settings, const char* name) {
  return std::string(is_mesh(settings) ? "mesh." : "cube.") + name;
}
Picoseconds time_of(const Settings& settings, std::string_view key) {
  return from_seconds(settings.number(key));
}

// Empty for "squarest".
std::vector<unsigned> given_sides(const Settings& settings) {
  const std::string shape = lower_case(settings.text("mesh.shape"));
  if (shape == "squarest") return {};
  const std::vector<std::string> parts = split(shape, 'x');
  const auto side = [&](std::size_t index, unsigned most) {
    const double length = parts.size() == 2 ? parse_number(parts[index]).value_or(0) : 0;
    if (length < 1 || length > most || length != std::floor(length)) {
      throw InputError(
          fmt::format("mesh.shape cannot be {}: it takes squarest, or ROWSxCOLUMNS up to {}x{}",
                      quote(shape), most_rows, most_columns));
    }
    return static_cast<unsigned>(length);
  };
  return {side(1, most_columns), side(0, most_rows)};
}

std::vector<unsigned> squarest(unsigned nodes) {
  for (unsigned rows = most_rows; rows > 0; --rows) {
    if (rows * rows <= nodes && nodes % rows == 0 && nodes / rows <= most_columns) {
      return {nodes / rows, rows};
    }
  }
  throw InputError(
      fmt::format("--procs cannot be {}: no rectangle within {}x{} has that many nodes", nodes,
                  most_rows, most_columns));
}

}  // namespace

bool is_mesh(const Settings& settings) { return settings.has("mesh.shape"); }

unsigned nodes_in_shape(const Settings& settings) {
  const std::vector<unsigned> sides = given_sides(settings);
  return sides.empty() ? 0 : sides[0] * sides[1];
}

std::vector<unsigned> network_sides(const Settings& settings, unsigned nodes) {
  if (!is_mesh(settings)) {
    if (!std::has_single_bit(nodes))
      throw InputError(
          fmt::format("--procs cannot be {}: a hypercube needs a power of two", nodes));
    std::vector<unsigned> sides(static_cast<std::size_t>(std::countr_zero(nodes)), 2);
    return sides;
  }
  const unsigned shaped = nodes_in_shape(settings);
  if (shaped == 0) return squarest(nodes);
  if (shaped == nodes) return given_sides(settings);
  throw InputError(fmt::format("mesh.shape={} has {} nodes, but --procs is {}",
                               settings.text("mesh.shape"), shaped, nodes));
}

Network::Config network_config(const Settings& settings, std::uint64_t seed) {
  return {.bytes_per_second = settings.number(network_key(settings, "bandwidth")),
          .hop_latency = time_of(settings, network_key(settings, "hop_latency")),
          .buffer_bytes = settings.small_count(network_key(settings, "buffer")),
          .header_bytes = settings.small_count(network_key(settings, "header")),
          .jitter = time_of(settings, network_key(settings, "jitter")),
          .seed = seed};
}

NxKernel::Config kernel_config(const Settings& settings) {
  return {.mailbox = {.send_overhead = time_of(settings, "nx.send_overhead"),
                      .eager_bytes = settings.small_count("nx.eager_limit"),
                      .buffer_bytes = settings.count("nx.buffers")},
          .interface = {.bytes_per_second = settings.number("interface.bandwidth"),
                        .packet_bytes = settings.small_count(network_key(settings, "packet")),
                        .fifo_packets = settings.small_count("interface.fifo"),
                        .arrival_overhead = time_of(settings, "nx.arrival_overhead")},
          .receive_overhead = time_of(settings, "nx.receive_overhead"),
          .probe_time = time_of(settings, "nx.probe")};
}

unsigned global_algorithm(const Settings& settings) {
  const std::string& name = settings.text("nx.global");
  return name == "tree"       ? OLDIRON_NX_TREE
         : name == "exchange" ? OLDIRON_NX_EXCHANGE
                              : OLDIRON_NX_LINEAR;
}

cpu::I860Costs instruction_costs(const Settings& settings) {
  return {os::operation_clocks(settings), settings.small_count("cpu.load_use")};
}

NodeCaches::Config caches_config(const Settings& settings) {
  const Picoseconds period = os::processor_config(settings, os::Pacing::private_memory).period;
  return {.instructions = cache::geometry_of(settings, "icache"),
          .data = cache::geometry_of(settings, "cache"),
          .line_time = period * settings.count("memory.line_fill"),
          .store_time = period * settings.count("memory.store"),
          .page_miss_time = period * settings.count("memory.page_miss"),
          .page_bytes = settings.small_count("memory.page")};
}

}  // namespace oldiron::delta
