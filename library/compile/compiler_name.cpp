#include "library/compile/compiler_name.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <gelf.h>

#include <memory>
#include <set>

#include "base/descriptor.hpp"
#include "base/text.hpp"

namespace oldiron {
namespace {

std::string section_of(Elf* elf, std::string_view wanted) {
  std::size_t names = 0;
  if (::elf_getshdrstrndx(elf, &names) != 0) return "";
  for (Elf_Scn* section = nullptr; (section = ::elf_nextscn(elf, section)) != nullptr;) {
    GElf_Shdr header{};
    ::gelf_getshdr(section, &header);
    const char* name = ::elf_strptr(elf, names, header.sh_name);
    if (name == nullptr || name != wanted) continue;
    const Elf_Data* data = ::elf_rawdata(section, nullptr);
    if (data == nullptr || data->d_buf == nullptr) return "";
    return {static_cast<const char*>(data->d_buf), data->d_size};
  }
  return "";
}

}  // namespace

std::string compiler_of(const std::filesystem::path& executable) {
  if (std::error_code ignored; !is_regular_file(executable, ignored)) return "";
  const Descriptor file(::open(executable.c_str(), O_RDONLY | O_CLOEXEC));
  ::elf_version(EV_CURRENT);
  const std::unique_ptr<Elf, int (*)(Elf*)> elf(::elf_begin(file.number(), ELF_C_READ, nullptr),
                                                ::elf_end);
  if (!elf) return "";
  std::set<std::string> names;
  for (const std::string& name : split(section_of(elf.get(), ".comment"), '\0')) {
    if (!name.empty()) names.insert(name);
  }
  return fmt::to_string(fmt::join(names, "; "));
}

}  // namespace oldiron
