#include "platforms/cm2/array.hpp"

#include <numeric>

namespace oldiron::cm2 {

Array::Array(Geometry its_geometry, const Timing& its_timing, Meter& its_meter)
    : geometry(std::move(its_geometry)),
      timing(its_timing),
      meter(its_meter),
      context_(tiles()),
      everyone_(tiles()),
      spare_(tiles()),
      tiles_found_(tiles()) {
  for (std::vector<Plane>& flag : flags_) flag.resize(tiles());
  for (std::size_t tile = 0; tile < tiles(); ++tile)
    everyone_.planes()[tile].words.fill(UINT64_MAX);
  std::iota(tiles_found_.begin(), tiles_found_.end(), 0);
  everyone_.recount(tiles_found_);
  context_ = everyone_;
}

Bits Array::planes_of(Flag flag) {
  switch (flag) {
    case Flag::zero: return {&zeros_, 0};
    case Flag::one: return {everyone_.planes(), 0};
    case Flag::context: return {context_.planes(), 1};
    default:
      return {flags_[static_cast<std::size_t>(flag) - static_cast<std::size_t>(Flag::test)].data(),
              1};
  }
}

void Array::execute(const Sweep& sweep) {
  meter.compute += sweep.clocks() << geometry.bank_bits();
  const bool everywhere = sweep.where == Where::everywhere;
  const Tiles tiles = (everywhere ? everyone_ : context_).tiles();
  if (tiles.empty() || sweep.cycles == 0) return;
  run_sweep(sweep,
            {.in = planes_of(sweep.flag_in),
             .out = sweep.flag_out < Flag::context ? nullptr : planes_of(sweep.flag_out).first,
             .condition = planes_of(everywhere ? Flag::one : Flag::context),
             .second_condition = planes_of(sweep.where == Where::gated ? Flag::gate : Flag::one)},
            tiles);
  if (sweep.flag_out == Flag::context) context_.recount(tiles);
}

bool Array::any(Flag flag) {
  meter.global += std::uint64_t{timing.global_or} << geometry.bank_bits();
  return keep_tiles(context_.planes(), planes_of(flag).first, context_.tiles(),
                    tiles_found_.data()) > 0;
}

Bits Array::scratch(unsigned length) {
  if (scratch_.size() < length * tiles()) scratch_.resize(length * tiles());
  return {scratch_.data(), length};
}

Selection& Array::spare_selection() {
  spare_.clear();
  return spare_;
}

}  // namespace oldiron::cm2
