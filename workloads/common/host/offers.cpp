#include "workloads/common/host/offers.hpp"

#include <algorithm>
#include <array>

#include "base/parameter_file.hpp"
#include "base/text.hpp"

namespace oldiron {
namespace {

// In the order of the enumeration.
constexpr std::array<std::string_view, 6> kind_names{"lp",    "logic", "calls",
                                                     "ising", "gg1",   "cache-trace"};

Offer read_offer(const TomlNode& table, const std::filesystem::path& folder, Settings settings) {
  table.allow_only({"kind", "main", "ordered_channels", "when", "constants"});
  const TomlNode& main = table.at("main");
  Offer offer{read_model_kind(table.at("kind")), folder / main.text(),
              table.flag_at("ordered_channels")};
  if (!exists(offer.main)) main.fail("there is no file " + quote(main.text()));
  if (const TomlNode* when = table.find("when")) {
    for (const TomlNode& condition : when->leaves()) {
      override_parameter(settings, condition);
      offer.when[condition.key] = settings.text(condition.key);
    }
  }
  for (const TomlNode& key : table.list("constants")) {
    if (!settings.has(key.text())) key.fail("the workload has no setting " + quote(key.text()));
    offer.constants.push_back(key.text());
  }
  return offer;
}

}  // namespace

std::string_view name_of(ModelKind kind) { return kind_names.at(static_cast<std::size_t>(kind)); }

ModelKind read_model_kind(const TomlNode& value) {
  const std::string name = lower_case(trim(value.text()));
  const auto found = std::ranges::find(kind_names, name);
  if (found == kind_names.end()) {
    value.fail(unknown_name("kind of model", name, {kind_names.begin(), kind_names.end()}));
  }
  return static_cast<ModelKind>(found - kind_names.begin());
}

bool Offer::fits(const Settings& settings) const {
  return std::ranges::all_of(when, [&](const auto& condition) {
    return settings.text(condition.first) == condition.second;
  });
}

std::vector<Offer> read_offers(const std::filesystem::path& folder) {
  const TomlNode file = read_toml(folder / "workload.toml");
  allow_beside_parameters(file, {"format", "summary", "offers"});
  const Settings settings = declare_parameters(file, folder.filename());
  std::vector<Offer> offers;
  for (const TomlNode& table : file.list("offers")) {
    offers.push_back(read_offer(table, folder, settings));
  }
  if (offers.empty()) file.fail("'offers' is missing");
  return offers;
}

}  // namespace oldiron
