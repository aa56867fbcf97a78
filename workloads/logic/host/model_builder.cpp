#include <algorithm>
#include <span>

#include "include/oldiron/error.hpp"
#include "workloads/common/host/lp_work.hpp"
#include "workloads/common/host/partition.hpp"
#include "workloads/logic/guest/model_data.hpp"
#include "workloads/logic/host/builder.hpp"
#include "workloads/logic/host/design.hpp"

namespace oldiron::logic {
namespace {

std::vector<std::uint32_t> data_of(const Circuit& circuit) {
  std::vector<ModelData::Lp> lps;
  lps.reserve(circuit.nodes.size());
  for (const Node& node : circuit.nodes) lps.push_back({node, 0});
  std::vector<std::uint32_t> data{circuit.tick_period, circuit.ticks};
  data.resize(ModelData::place_of(lps.size()));
  for (const auto& [input, changes] : circuit.stimuli) {
    lps[input].changes = static_cast<std::uint32_t>(data.size());
    data.insert(data.end(), changes.begin(), changes.end());
    data.push_back(ModelData::no_more);
  }
  std::ranges::copy(std::as_bytes(std::span(lps)),
                    reinterpret_cast<std::byte*>(data.data() + ModelData::place_of(0)));
  return data;
}

}  // namespace

GuestWork prepare_lps(const BuildRequest& request) {
  const Design design = load_design(request);
  const std::vector<Node>& nodes = design.circuit.nodes;
  if (design.circuit.horizon >= pdes::never / 2 - 1)
    throw InputError("the stimulus is too long for this engine");
  pdes::Setup setup = setup_for(request);
  setup.stop = static_cast<pdes::Time>(2 * design.circuit.horizon + 2);
  setup.data = data_of(design.circuit);
  // Port by port, so that an LP's inputs are numbered as its ports are.
  for (unsigned port = 0; port < most_ports; ++port) {
    for (NodeId id = 0; id < nodes.size(); ++id) {
      for (unsigned sink = 0; sink < nodes[id].sinks; ++sink) {
        if (nodes[id].sink_port[sink] == port) setup.channels.push_back({id, nodes[id].sink[sink]});
      }
    }
  }
  for (NodeId id = 0; id < nodes.size(); ++id) setup.channels.push_back({id, id});
  topology::partition(setup, nodes.size(), request.settings.text("logic.partition"));
  return {{setup.encode()},
          [lps = nodes.size(), depth = design.depth](const std::string& output, double seconds,
                                                     Record::Simulation& simulation) {
            read_result_lines(output, seconds, simulation);
            simulation.result["processors"] = static_cast<std::int64_t>(lps);
            simulation.result["depth"] = std::int64_t{depth};
          }};
}

}  // namespace oldiron::logic
