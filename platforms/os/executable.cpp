#include "platforms/os/executable.hpp"

#include <fmt/format.h>
#include <libelf.h>

#include <algorithm>
#include <memory>
#include <span>

#include "base/files.hpp"
#include "include/oldiron/error.hpp"

namespace oldiron::os {
namespace {

constexpr std::string_view remedy = "build a guest with 'oldiron cc'";

struct Refusal {
  std::string cause;
};

const Elf32_Ehdr& checked_header(Elf* elf, std::string_view image) {
  if (!image.starts_with(ELFMAG)) {
    throw Refusal{fmt::format("neither an ELF executable nor a .c or .cpp file ({})", remedy)};
  }
  if (image.size() > EI_CLASS && image[EI_CLASS] == ELFCLASS64) {
    throw Refusal{fmt::format("a 64-bit executable, not a 32-bit x86 one ({})", remedy)};
  }
  const Elf32_Ehdr* header = elf == nullptr ? nullptr : elf32_getehdr(elf);
  if (header == nullptr) throw Refusal{"the ELF header is truncated or damaged"};
  if (header->e_machine != EM_386 || header->e_ident[EI_DATA] != ELFDATA2LSB) {
    throw Refusal{fmt::format("an executable for another processor than x86 ({})", remedy)};
  }
  if (header->e_type == ET_DYN) {
    throw Refusal{fmt::format("dynamically linked or position-independent ({})", remedy)};
  }
  if (header->e_type != ET_EXEC) throw Refusal{fmt::format("not linked yet ({})", remedy)};
  return *header;
}

Executable::Segment checked_segment(const Elf32_Phdr& header, std::size_t file_bytes) {
  if (std::uint64_t{header.p_offset} + header.p_filesz > file_bytes) {
    throw Refusal{"truncated: a segment lies beyond the end of the file"};
  }
  if (header.p_filesz > header.p_memsz || header.p_vaddr < AddressSpace::lowest ||
      std::uint64_t{header.p_vaddr} + header.p_memsz > AddressSpace::mappings_end) {
    throw Refusal{
        fmt::format("the segment at {:#x} does not fit in a guest's memory", header.p_vaddr)};
  }
  const auto has = [&](unsigned flag, unsigned permission) {
    return (header.p_flags & flag) != 0 ? permission : 0;
  };
  return {header.p_vaddr, header.p_memsz, header.p_offset, header.p_filesz,
          has(PF_R, readable) | has(PF_W, writable) | has(PF_X, executable)};
}

void read_segments(Elf* elf, const Elf32_Ehdr& header, Executable& program) {
  std::size_t count = 0;
  const Elf32_Phdr* entries = elf32_getphdr(elf);
  if (entries == nullptr || elf_getphdrnum(elf, &count) != 0 || count != header.e_phnum ||
      header.e_phoff % alignof(Elf32_Phdr) != 0) {
    throw Refusal{"the ELF program headers are truncated or damaged"};
  }
  program.program_header_count = header.e_phnum;
  for (const Elf32_Phdr& entry : std::span(entries, count)) {
    if (entry.p_type == PT_INTERP) throw Refusal{fmt::format("dynamically linked ({})", remedy)};
    if (entry.p_type == PT_GNU_STACK) program.executable_stack = (entry.p_flags & PF_X) != 0;
    if (entry.p_type != PT_LOAD || entry.p_memsz == 0) continue;
    const Executable::Segment segment = checked_segment(entry, program.image.size());
    const Address first_page =
        segment.address / AddressSpace::page_bytes * AddressSpace::page_bytes;
    if (!program.segments.empty() && first_page < program.end()) {
      throw Refusal{fmt::format("the segment at {:#x} overlaps another", segment.address)};
    }
    program.segments.push_back(segment);
    if (header.e_phoff - entry.p_offset < entry.p_filesz) {
      program.program_headers = entry.p_vaddr + header.e_phoff - entry.p_offset;
    }
  }
}

void find_text(Executable& program) {
  const auto holder =
      std::ranges::find_if(program.segments, [&](const Executable::Segment& segment) {
        return program.entry - segment.address < segment.file_bytes;
      });
  if (holder == program.segments.end() || (holder->permissions & executable) == 0) {
    throw Refusal{fmt::format("its entry point {:#x} is not in its code", program.entry)};
  }
  if ((holder->permissions & writable) == 0) program.text = *holder;
}

}  // namespace

Executable::Executable(const std::filesystem::path& file) {
  std::error_code ignored;
  if (std::filesystem::exists(file, ignored) && !std::filesystem::is_regular_file(file, ignored)) {
    throw InputError(file.string() + ": not a regular file");
  }
  image = read_bytes(file);
  elf_version(EV_CURRENT);
  const std::unique_ptr<Elf, decltype(&elf_end)> elf(elf_memory(image.data(), image.size()),
                                                     elf_end);
  try {
    const Elf32_Ehdr& header = checked_header(elf.get(), image);
    entry = header.e_entry;
    read_segments(elf.get(), header, *this);
    find_text(*this);
  } catch (const Refusal& refusal) {
    throw InputError(file.string() + ": " + refusal.cause);
  }
}

}  // namespace oldiron::os
