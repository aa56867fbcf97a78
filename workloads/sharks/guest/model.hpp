#pragma once

// Shark's world, with an LP for each sector. A creature is its next event, and carries its own
// random numbers; a sector counts the fish in each of its cells.
//
// A shark sees a neighbouring sector as it was one lookahead ago, whether that was pushed or
// pulled. Fish come and go at even timestamps and sharks look at odd ones, so no tie can tell the
// two apart.

#include <oldiron.h>

#include <array>
#include <oldiron/model.hpp>
#include <oldiron/random.hpp>
#include <optional>

#include "workloads/sharks/guest/sector.hpp"

namespace oldiron::sharks {

class Model {
 public:
  enum class Kind : std::uint8_t {
    fish_enters,
    fish_moves,
    shark_asks,
    shark_looks,
    bite,
    query,
    view
  };
  struct Message {
    Kind kind;
    std::uint8_t cell = 0;
    Cells occupied = 0;        // of a view
    std::uint32_t random = 0;  // of a creature
  };
  struct State {
    std::array<std::uint16_t, sector_cells> fish;
    // Eaten fish whose moves are still to come. A bite takes the fish that would have left first.
    std::array<std::uint16_t, sector_cells> ghosts;
    std::array<Cells, neighbours + 1> occupied;  // by output: its own cells, and copies
    // Those sent less those received; only their sums over all sectors mean anything.
    std::int32_t fish_crossing;
    std::int32_t sharks;
    std::uint32_t eaten;
    std::uint32_t looks;
    std::uint32_t access_messages;
  };
  static constexpr bool interchangeable_ties = false;
  static constexpr bool free_order = true;

  explicit Model(const pdes::Setup& setup) : setup_(setup) {
    for (unsigned cell = 0; cell < sector_cells; ++cell) {
      const auto [x, y] = Point::of(cell);
      for (const int south : {-range_, 0, range_}) {
        for (const int east : {-range_, 0, range_})
          in_range_[cell] |= static_cast<std::uint8_t>(1U << Point{x + east, y + south}.sector());
      }
    }
  }

  pdes::Time lookahead(pdes::LpId /*lp*/) const { return lookahead_; }

  void start(auto& lp, State& state) const {
    pdes::Random random(setup_.seed, lp.id());
    const auto place = [&] { return Point::of(random.below(sector_cells)); };
    for (int fish = 0; fish < first_fish_; ++fish) {
      const std::uint8_t cell = place().cell();
      settle_fish(lp, state, cell, random.next());
    }
    for (int shark = 0; shark < first_sharks_; ++shark) {
      const Point point = place();
      send_shark(lp, state, point, random.next(), 1);
    }
  }

  void handle(auto& lp, State& state, const Message& message) const {
    if (grain_ > 0) oldiron_spin(grain_);
    switch (message.kind) {
      case Kind::fish_enters:
        --state.fish_crossing;
        return settle_fish(lp, state, message.cell, message.random);
      case Kind::fish_moves: return move_fish(lp, state, message);
      case Kind::shark_asks: return ask(lp, state, message);
      case Kind::shark_looks: return hunt(lp, state, message);
      case Kind::bite:
        if (!remove_fish(lp, state, message.cell)) return;
        ++state.ghosts[message.cell];
        ++state.eaten;
        return;
      case Kind::query: return show(lp, state, opposite(lp.input()));
      case Kind::view: state.occupied[opposite(lp.input())] = message.occupied;
    }
  }

  void report(const State& state, pdes::Sums& sums) const {
    for (const std::uint16_t fish : state.fish) sums["fish"] += fish;
    sums["fish"] += static_cast<std::uint64_t>(state.fish_crossing);
    sums["sharks"] += static_cast<std::uint64_t>(state.sharks);
    sums["fish_eaten"] += state.eaten;
    sums["looks"] += state.looks;
    sums["access_messages"] += state.access_messages;
  }

 private:
  // A linear congruential generator, of which only the high bits count.
  static unsigned draw(std::uint32_t& random, unsigned limit) {
    random = random * 1664525 + 1013904223;
    return static_cast<unsigned>(std::uint64_t{random} * limit >> 32U);
  }
  // Uniform over whole time units.
  static pdes::Time rest(std::uint32_t& random, int mean) {
    return 2 * static_cast<pdes::Time>(1 + draw(random, 2 * mean - 1));
  }
  static Point wander(std::uint8_t cell, std::uint32_t& random) {
    const auto [x, y] = Point::of(cell);
    const unsigned way = draw(random, 4);
    const int step = way % 2 == 0 ? 1 : -1;
    return way < 2 ? Point{x + step, y} : Point{x, y + step};
  }

  void for_neighbours_in_range(std::uint8_t cell, auto action) const {
    for (unsigned left = in_range_[cell], output = 0; left != 0; left >>= 1U, ++output) {
      if (left % 2 != 0) action(output);
    }
  }

  void show(auto& lp, State& state, unsigned output) const {
    lp.send(output, lp.now() + lookahead_, Message{Kind::view, 0, state.occupied[itself]});
    ++state.access_messages;
  }

  // The cell has got its first fish, or lost its last.
  void toggle(auto& lp, State& state, std::uint8_t cell) const {
    state.occupied[itself] ^= static_cast<Cells>(1U << cell);
    if (pushes_) for_neighbours_in_range(cell, [&](unsigned output) { show(lp, state, output); });
  }

  void settle_fish(auto& lp, State& state, std::uint8_t cell, std::uint32_t random) const {
    if (state.fish[cell]++ == 0) toggle(lp, state, cell);
    const pdes::Time time = lp.now() + rest(random, fish_rest_);
    lp.send(itself, time, Message{Kind::fish_moves, cell, 0, random});
  }

  bool remove_fish(auto& lp, State& state, std::uint8_t cell) const {
    if (state.fish[cell] == 0) return false;
    if (--state.fish[cell] == 0) toggle(lp, state, cell);
    return true;
  }

  void move_fish(auto& lp, State& state, Message fish) const {
    if (state.ghosts[fish.cell] > 0) {
      --state.ghosts[fish.cell];
    } else if (remove_fish(lp, state, fish.cell)) {
      const Point to = wander(fish.cell, fish.random);
      if (to.sector() == itself) return settle_fish(lp, state, to.cell(), fish.random);
      lp.send(to.sector(), lp.now() + lookahead_,
              Message{Kind::fish_enters, to.cell(), 0, fish.random});
      ++state.fish_crossing;
    }
  }

  // The shark takes a lookahead to get there, rests, and looks after two more, in which its
  // questions can be answered. If it has none, its next event is the look.
  void send_shark(auto& lp, State& state, Point to, std::uint32_t random, pdes::Time now) const {
    const pdes::Time looks_at = now + 3 * lookahead_ + rest(random, shark_rest_);
    const bool asks = !pushes_ && in_range_[to.cell()] != 0;
    lp.send(to.sector(), asks ? looks_at - 2 * lookahead_ : looks_at,
            Message{asks ? Kind::shark_asks : Kind::shark_looks, to.cell(), 0, random});
    ++state.sharks;
  }

  void ask(auto& lp, State& state, Message shark) const {
    for_neighbours_in_range(shark.cell, [&](unsigned output) {
      lp.send(output, lp.now() + lookahead_, Message{Kind::query});
      ++state.access_messages;
    });
    shark.kind = Kind::shark_looks;
    lp.send(itself, lp.now() + 2 * lookahead_, shark);
  }

  std::optional<Point> nearest_fish(const State& state, Point from) const {
    std::optional<Point> nearest;
    int least = 2 * range_ * range_ + 1;
    for (int south = -range_; south <= range_; ++south) {
      for (int east = -range_; east <= range_; ++east) {
        const Point point{from.x + east, from.y + south};
        if ((state.occupied[point.sector()] >> point.cell() & 1U) == 0) continue;
        const int distance = east * east + south * south;
        if (distance >= least) continue;
        least = distance;
        nearest = point;
      }
    }
    return nearest;
  }

  void hunt(auto& lp, State& state, Message shark) const {
    ++state.looks;
    --state.sharks;
    const std::optional<Point> prey = nearest_fish(state, Point::of(shark.cell));
    if (prey && draw(shark.random, certain) < catches_below_)
      lp.send(prey->sector(), lp.now() + lookahead_ + 1, Message{Kind::bite, prey->cell()});
    const Point to = prey ? *prey : wander(shark.cell, shark.random);
    send_shark(lp, state, to, shark.random, lp.now());
  }

  int whole(const char* key) const { return static_cast<int>(setup_.number(key)); }

  static constexpr unsigned certain = 1U << 20U;
  const pdes::Setup& setup_;
  bool pushes_ = setup_.text("sharks.access") == "push";
  int first_fish_ = whole("sharks.fish");
  int first_sharks_ = whole("sharks.sharks");
  int range_ = whole("sharks.range");
  int fish_rest_ = whole("sharks.fish_rest");
  int shark_rest_ = whole("sharks.shark_rest");
  pdes::Time lookahead_ = 2 * whole("sharks.lookahead");
  unsigned catches_below_ = static_cast<unsigned>(setup_.number("sharks.catch") * certain);
  unsigned long grain_ = whole("sharks.grain");
  // For each cell, a bit for each neighbour that has cells within a shark's range of it.
  std::array<std::uint8_t, sector_cells> in_range_{};
};

}  // namespace oldiron::sharks
