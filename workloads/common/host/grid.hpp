#pragma once

#include <span>

#include "include/guest/oldiron/setup.hpp"

namespace oldiron::topology {

struct Step {
  int x;
  int y;
};

// Gives the setup a square torus of LPs, numbered row by row and owned in blocks. An LP's output i
// leads to the LP at steps[i] from it, and its input i comes from the opposite one.
void lay_out_grid(pdes::Setup& setup, unsigned side, std::span<const Step> steps);

}  // namespace oldiron::topology
