#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "experiments/study/study.hpp"

namespace oldiron::study {

// Reads a study file's figures and curves, its settings, and the claims of its cells. All here
// throws InputError.
void read_figures(const TomlNode& file, Study& study);
// With those that a figure may have.
std::vector<std::string> with_figure_keys(std::vector<std::string> keys);

std::uint32_t whole_number(const TomlNode& node);

template <class Item>
void add_unique(std::vector<Item>& items, Item item, const TomlNode& table) {
  if (std::ranges::find(items, item.id, &Item::id) != items.end()) {
    table.at("id").fail(fmt::format("the id {} is used twice", quote(item.id)));
  }
  items.push_back(std::move(item));
}

}  // namespace oldiron::study
