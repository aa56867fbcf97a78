#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "include/oldiron/error.hpp"
#include "platforms/kernel/instrument.hpp"
#include "platforms/symmetry/bus.hpp"

namespace oldiron::symmetry {

// A user's module on the bus. Its constructor binds its sockets, after those of all the caches.
class BusDevice : public sc_core::sc_module {
 public:
  explicit BusDevice(const sc_core::sc_module_name& name) : sc_module(name) {}

  // Totals so far. The record has them below the module's name, for the timed region.
  virtual Counters counters() const { return {}; }
};

// Among a request's instruments, this puts a device on the bus. The device is made in the
// emulating process, while the machine is built.
class BusSlot final : public Instrument {
 public:
  using Maker = std::function<std::unique_ptr<BusDevice>(Bus& bus)>;

  explicit BusSlot(Maker maker) : maker_(std::move(maker)) {}

  std::unique_ptr<BusDevice> make_device(Bus& bus) const { return maker_(bus); }

  void attach(const RunRequest& request) override {
    if (request.machine.base == "symmetry") return;
    throw InputError("a bus device needs a Symmetry, and " + request.machine.name + " is not one");
  }
  void finish(const Record& /*record*/) override {}

 private:
  Maker maker_;
};

}  // namespace oldiron::symmetry
