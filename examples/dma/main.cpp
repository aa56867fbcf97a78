// What a disk's traffic costs a program on 16 Symmetry processors. Prints CSV.

#include <exception>
#include <iostream>
#include <memory>
#include <oldiron/run.hpp>

#include "dma_controller.hpp"

namespace {

oldiron::Record run_beside_disk(oldiron::RunRequest request, double bytes_per_second) {
  if (bytes_per_second > 0) {
    request.instruments.push_back(
        std::make_shared<oldiron::symmetry::BusSlot>([&](oldiron::symmetry::Bus& bus) {
          const unsigned line_bytes = request.machine.settings.small_count("cache.line");
          return std::make_unique<DmaController>("dma", bus, line_bytes, bytes_per_second);
        }));
  }
  return oldiron::run(request).record;
}

void print_table(const oldiron::RunRequest& request) {
  std::cout << "mb_per_second,seconds,dma_lines,snooped,write_backs,address_cycles\n";
  for (const int rate : {0, 1, 2, 4}) {
    oldiron::Record record = run_beside_disk(request, rate * 1e6);
    if (!record.finished()) throw oldiron::InputError(record.diagnosis);
    std::cout << rate << ',' << record.seconds;
    for (const char* counter :
         {"dma.lines", "dma.snooped", "bus.write_backs", "bus.address_cycles"}) {
      std::cout << ',' << record.counters[counter];
    }
    std::cout << '\n';
  }
}

}  // namespace

int main(int count, char** arguments) {
  try {
    if (count < 2 || count > 3) throw oldiron::InputError("usage: dma GUEST [MACHINE]");
    oldiron::RunRequest request;
    request.machine = oldiron::load_machine(count == 3 ? arguments[2] : "symmetry");
    request.procs = 16;
    request.executable = arguments[1];
    print_table(request);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
