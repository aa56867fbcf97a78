#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace oldiron::cm2 {

// The buffers of all routers as rows of words, so that the host's vectors can step many routers at
// once. A message is only its age and the dimensions that it has yet to cross, which is all that
// decides its path if it cannot be combined.
struct RouterRows {
  static constexpr unsigned dimension_bits = 12;
  static constexpr std::uint32_t empty = UINT32_MAX << dimension_bits;  // after every message
  static constexpr std::uint32_t most_messages = empty >> dimension_bits;
  static constexpr unsigned group = 16;  // routers

  struct alignas(64) Row {
    Row() { words.fill(empty); }
    std::array<std::uint32_t, group> words;
  };

  // A set of groups, in no order.
  struct Groups {
    // Keeps the count in a register while it lasts.
    class Adder {
     public:
      explicit Adder(Groups& groups)
          : groups_(groups),
            is_listed_(groups.is_listed.data()),
            end_(groups.list.data() + groups.count) {}
      Adder(const Adder&) = delete;
      Adder& operator=(const Adder&) = delete;
      ~Adder() { groups_.count = static_cast<std::size_t>(end_ - groups_.list.data()); }

      void add(std::size_t index) {
        *end_ = static_cast<std::uint32_t>(index);
        end_ += 1 - is_listed_[index];
        is_listed_[index] = 1;
      }

     private:
      Groups& groups_;
      std::uint32_t* is_listed_;
      std::uint32_t* end_;
    };

    explicit Groups(std::size_t all) : list(all + 1), is_listed(all) {}
    std::span<const std::uint32_t> groups() const { return {list.data(), count}; }

    std::vector<std::uint32_t> list;
    std::vector<std::uint32_t> is_listed;
    std::size_t count = 0;
  };

  RouterRows(std::size_t routers, unsigned its_buffers)
      : buffers(its_buffers),
        rows(routers / group * buffers),
        held(routers),
        occupied(routers / group),
        sending(routers / group),
        wires(routers / group) {}

  // A router's messages lie oldest first.
  std::uint32_t* at(std::size_t router, unsigned buffer = 0) {
    return &rows[router / group * buffers + buffer].words[router % group];
  }

  // Crosses each dimension and delivers. Returns whether any message is left.
  bool finish_petit_cycle();

  unsigned buffers;
  std::vector<Row> rows;
  std::vector<std::uint32_t> held;  // between petit cycles
  Groups occupied;                  // those that may hold a message
  // While a dimension is crossed: the groups that send, and what leaves each.
  std::vector<std::uint32_t> sending;
  std::vector<Row> wires;
  std::uint64_t hops = 0;
  std::uint64_t misroutes = 0;
};

}  // namespace oldiron::cm2
