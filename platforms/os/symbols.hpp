#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "platforms/os/address_space.hpp"

struct Dwfl;
struct Dwfl_Module;

namespace oldiron::os {

struct Frame {
  std::string function;
  std::string file;  // empty without debugging information
  int line = 0;

  // Neither a library's nor oldiron's own.
  bool is_authors() const;
  // "push at queue.c:12"
  std::string text() const;
};

// What a guest's executable says about its addresses.
class Symbols {
 public:
  explicit Symbols(const std::filesystem::path& executable);
  Symbols(const Symbols&) = delete;
  Symbols& operator=(const Symbols&) = delete;
  ~Symbols();

  // The calls that were inlined here, innermost first, and last the function that holds them.
  std::vector<Frame> frames_at(Address address) const;
  std::optional<Address> function_named(const std::string& name) const;

  // A part of a global variable, such as "counters[3].hits"; empty if there is none.
  std::string variable_at(Address address) const;
  // The same for what the global pointer at `pointer` points to, `offset` bytes in.
  std::string pointee_of(Address pointer, std::uint32_t offset) const;
  // Where the author's global pointers lie.
  std::vector<Address> global_pointers() const;

  Dwfl* session() const { return session_; }

 private:
  class Variables;
  const Variables& variables() const;

  Dwfl* session_;
  Dwfl_Module* module_;
  mutable std::shared_ptr<Variables> variables_;  // read when first needed
};

// Without template arguments, parameters and the compiler's suffixes.
std::string short_name(const char* symbol);

}  // namespace oldiron::os
