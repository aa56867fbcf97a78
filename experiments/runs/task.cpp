#include "experiments/runs/task.hpp"

#include <fmt/format.h>
#include <gelf.h>

#include <csignal>

#include "base/digest.hpp"
#include "base/text.hpp"
#include "include/oldiron/error.hpp"
#include "library/rerun/perform.hpp"
#include "platforms/os/executable.hpp"

namespace oldiron::runs {
namespace {

const std::string& build_digest() {
  static const std::string digest = digest_of_file("/proc/self/exe");
  return digest;
}

// A parallel run may take far longer to load than its reference. If that is why it was stopped, it
// says nothing about the speedup, and is made again with more time.
Record patient_record_of(const Task& task) {
  const Means means{task.places, task.executable};
  Record order = task.order;
  Record record = perform(order, means);
  for (int retries = 0; retries < 5 && task.patience > 0 && record.cut_off(); ++retries) {
    const double loading = record.whole_run_seconds - record.seconds;
    if (loading > 0 && record.seconds >= task.patience) break;
    // Before the timed region begins, the record's seconds are those of the whole run.
    order.origin.max_seconds = loading > 0 ? loading + 1.01 * task.patience : 4 * record.seconds;
    record = perform(order, means);
  }
  return record;
}

Record finished_record_of(const Task& task, const Store& store) {
  const std::optional<Record> reference = store.find(task.reference);
  if (!task.reference.empty() && !reference) {
    throw std::runtime_error("the record of its reference has gone");
  }
  Record record = patient_record_of(task);
  if (record.simulation) record.simulation->tables.clear();  // large, and covered by the digest
  if (reference) compare_runs(record, *reference);
  if (task.is_reference && record.finished() && record.exit_status == 0) {
    compare_runs(record, Record(record));
  }
  return record;
}

}  // namespace

std::string key_of(const Task& task, const std::string& guest) {
  Digest digest;
  digest.add(build_digest()).add(guest).add(task.reference);
  digest.add(fmt::format("{} {}", task.is_reference, task.patience));
  return digest.add(to_json(task.order)).text();
}

std::string guest_digest(const std::filesystem::path& executable) {
  os::Executable program(executable);
  ::elf_version(EV_CURRENT);
  const std::unique_ptr<Elf, int (*)(Elf*)> elf(
      ::elf_memory(program.image.data(), program.image.size()), ::elf_end);
  Digest digest;
  digest.add(std::to_string(program.entry));
  // The notes have a sum of the debugging information, which names the compiler's folder.
  bool has_sections = false;
  for (Elf_Scn* section = nullptr; (section = ::elf_nextscn(elf.get(), section)) != nullptr;) {
    GElf_Shdr header{};
    ::gelf_getshdr(section, &header);
    if ((header.sh_flags & SHF_ALLOC) == 0 || header.sh_type == SHT_NOTE) continue;
    has_sections = true;
    digest.add(fmt::format("{} {}", header.sh_addr, header.sh_size));
    if (header.sh_type == SHT_NOBITS || header.sh_offset > program.image.size()) continue;
    digest.add(std::string_view(program.image).substr(header.sh_offset, header.sh_size));
  }
  return has_sections ? digest.text() : digest_of_bytes(program.image);
}

std::optional<Failure> carry_out(const Task& task, const Store& store) {
  std::signal(SIGXFSZ, SIG_IGN);
  const Descriptor held = store.hold(task.key);
  if (store.find(task.key)) return std::nullopt;
  const char* ending = Failure::refused;
  try {
    const Record record = finished_record_of(task, store);
    ending = Failure::unstored;
    store.put(task.key, record);
    return std::nullopt;
  } catch (const InputError& error) {
    return Failure{ending, error.what()};
  } catch (const std::exception& error) {
    return Failure{Failure::lost, error.what()};
  }
}

std::string to_bytes(const Task& task) {
  std::vector<std::string> parts{build_digest(),
                                 task.key,
                                 task.reference,
                                 task.is_reference ? "reference" : "",
                                 fmt::format("{}", task.patience),
                                 absolute(task.executable),
                                 to_json(task.order)};
  for (const std::filesystem::path& place : task.places) parts.push_back(absolute(place));
  return fmt::to_string(fmt::join(parts, std::string(1, '\0')));
}

Task task_from_bytes(const std::string& bytes) {
  constexpr std::ptrdiff_t fixed_parts = 7;
  const std::vector<std::string> parts = split(bytes, '\0');
  if (std::ssize(parts) < fixed_parts || parts[0] != build_digest()) {
    throw InputError("this task is for another build of oldiron");
  }
  return {.order = record_from_json(parts[6]),
          .executable = parts[5],
          .places = {parts.begin() + fixed_parts, parts.end()},
          .reference = parts[2],
          .is_reference = !parts[3].empty(),
          .patience = parse_number(parts[4]).value_or(0),
          .key = parts[1]};
}

}  // namespace oldiron::runs
