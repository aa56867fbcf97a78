#pragma once

#include "platforms/cm2/column.hpp"

namespace oldiron::cm2 {

// Communication along the axes of a geometry, which uses the cube's wires without the routers.
class Grid {
 public:
  struct Move {
    Array& array;
    Bits to;
    Bits from;
    unsigned length;
    Geometry::Axis axis;
    bool upward;
  };

  // A segment bit marks the lowest processor of a segment, even one that is not selected. A start
  // bit marks a selected processor at which the scan starts afresh, whatever its direction.
  enum class Segments : std::uint8_t { none, segment_bit, start_bit };

  struct Scan {
    Combiner how;
    bool is_signed;
    bool inclusive;
    Segments segments;
    Bits marks;
  };

  void send(const Move& move);
  void get(const Move& move);
  void scan(const Move& move, const Scan& scan);

  // Of the selected processors' numbers of up to 32 bits, by a tree over the whole machine.
  std::uint32_t sum(Array& array, Bits field, unsigned length, bool is_signed);

 private:
  const Selection& neighbours(const Move& move);
  void list_participants(const Move& move, const Scan& scan);

  Column from_;
  Column to_;
  Column running_;  // for each line of a scan, at the line's first processor
  std::vector<std::uint32_t> participants_;
  std::vector<bool> started_;
};

}  // namespace oldiron::cm2
