#pragma once

#include "platforms/cm2/column.hpp"
#include "platforms/cm2/router.hpp"

namespace oldiron::cm2 {

// Paris's general communication, between processors of the same set or of two.
class Messages {
 public:
  struct Transfer {
    Array& here;   // its selected processors send or ask
    Array& there;  // what their addresses refer to
    Bits to;
    Bits address;
    unsigned address_length;  // the bits beyond those that `there` needs must be 0
    Bits from;
    unsigned length;
  };

  explicit Messages(Router::Config config) : router_(config) {}

  // Both throw cpu::Fault for an address that `there` does not have. `notify` may be nothing.
  void send(const Transfer& transfer, Combiner how, bool is_signed, Bits notify);
  void get(const Transfer& transfer);

  const RouterCounters& counters() const { return router_.counters(); }

 private:
  const Selection& route(const Transfer& transfer, unsigned passes);

  Router router_;
  std::vector<Router::Message> messages_;
  Column addresses_;
  Column sent_;
  Column received_;
};

}  // namespace oldiron::cm2
