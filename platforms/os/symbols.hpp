#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "platforms/os/address_space.hpp"

struct Dwfl;
struct Dwfl_Module;

namespace oldiron::os {

class InlinedCalls;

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
  struct Symbol {
    std::string name;
    Address start = 0;
    std::uint64_t end = 0;  // a label has no length, and names what follows it
  };
  class Variables;

  std::optional<Symbol> symbol_at(Address address) const;
  const Variables& variables() const;

  Dwfl* session_;
  Dwfl_Module* module_;
  // These are read when first needed.
  mutable std::shared_ptr<Variables> variables_;
  mutable std::map<std::uint64_t, std::shared_ptr<InlinedCalls>> inlined_by_unit_;
  mutable std::map<std::uint64_t, Symbol> found_by_end_;
};

// Without template arguments, parameters and the compiler's suffixes.
std::string short_name(const char* symbol);

}  // namespace oldiron::os
