#pragma once

#include <string>

#include "include/oldiron/error.hpp"

namespace oldiron::study {

// Puts the place in the study file before any InputError of the action.
template <class Action>
void at_place(const std::string& place, Action action) {
  try {
    action();
  } catch (const InputError& error) {
    throw InputError(place + ": " + error.what());
  }
}

}  // namespace oldiron::study
