#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "platforms/os/address_space.hpp"

namespace oldiron::butterfly {

// Which node's memory holds each page.
class Placement {
 public:
  Placement(unsigned nodes, bool first_touch)
      : nodes_(nodes), first_touch_(first_touch), homes_(pages, unplaced) {}

  unsigned home_of(os::Address address, unsigned toucher) {
    const std::uint32_t page = address / os::AddressSpace::page_bytes;
    if (homes_[page] == unplaced) place(address, first_touch_ ? toucher : page % nodes_);
    return homes_[page];
  }
  void move(os::Address address, unsigned node) {
    before_move(address, home_of(address, node));
    place(address, node);
  }

  // Is told of the page, and of the node that loses it.
  std::function<void(os::Address address, unsigned home)> before_move;

 private:
  static constexpr std::size_t pages = (std::size_t{1} << 32U) / os::AddressSpace::page_bytes;
  static constexpr std::uint8_t unplaced = UINT8_MAX;

  void place(os::Address address, unsigned node) {
    homes_[address / os::AddressSpace::page_bytes] = static_cast<std::uint8_t>(node);
  }

  unsigned nodes_;
  bool first_touch_;
  std::vector<std::uint8_t> homes_;
};

}  // namespace oldiron::butterfly
