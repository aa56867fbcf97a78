// Runs DAI on a small queueing network and prints the record.

#include <exception>
#include <iostream>
#include <oldiron/simulate.hpp>

int main() {
  try {
    oldiron::Simulation simulation{oldiron::load_machine("symmetry"),
                                   oldiron::load_workload("queueing"), oldiron::load_engine("dai"),
                                   4};
    simulation.set("queueing.lps", "16");
    simulation.set("queueing.stop", "200");
    std::cout << oldiron::to_json(oldiron::simulate(simulation, 2));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
