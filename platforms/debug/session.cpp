#include "platforms/debug/session.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "platforms/debug/register_file.hpp"

namespace oldiron::debug {
namespace {

constexpr const char* done = "OK";
constexpr const char* failed = "E01";
constexpr const char* unsupported = "";

constexpr std::string_view description =
    "<target><architecture>i386</architecture><osabi>GNU/Linux</osabi></target>";

// Removes and returns what comes before the separator, or all if there is none.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(head.size() + 1, text.size()));
  return head;
}

// `request` is "annex:offset,length".
std::string part_of(std::string_view document, std::string_view request) {
  take_until(request, ':');
  const std::optional<std::uint32_t> offset = hex_number(take_until(request, ','));
  const std::optional<std::uint32_t> length = hex_number(request);
  if (!offset || !length || *offset > document.size()) return failed;
  const std::string_view rest = document.substr(*offset);
  return fmt::format("{}{}", rest.size() > *length ? 'm' : 'l', rest.substr(0, *length));
}

// Such as "s:2;c". A signal to deliver is dropped, because the guest was never sent one.
std::optional<Resume> parse_actions(std::string_view actions, ThreadId current) {
  if (actions.empty()) return std::nullopt;
  Resume resume;
  std::set<ThreadId> named;
  bool all = false;
  while (!actions.empty()) {
    std::string_view thread = take_until(actions, ';');
    const std::string_view action = take_until(thread, ':');
    if (action.find_first_of("cCsS") != 0) return std::nullopt;
    const bool every = thread.empty() || thread == "-1";
    const std::optional<ThreadId> id = every ? current : hex_number(thread);
    if (!id) return std::nullopt;
    if (action[0] == 's' || action[0] == 'S') resume.stepping = *id;
    named.insert(*id);
    all |= every;
  }
  if (!all && named.size() == 1) resume.only = *named.begin();
  return resume;
}

}  // namespace

Resume Session::serve(const Stop& stop) {
  stop_ = stop;
  if (stop.thread != 0) selected_ = stop.thread;
  if (awaits_stop_) connection_.send(stop_reply());
  while (const std::optional<std::string> packet = connection_.receive()) {
    if (const std::optional<Resume> resume = resumption(*packet)) {
      awaits_stop_ = true;
      if (resume->kind != Resume::Kind::run && *packet != "k") connection_.send(done);
      return *resume;
    }
    connection_.send(answer(*packet));
    if (*packet == "QStartNoAckMode") connection_.stop_acknowledging();
  }
  return {.kind = Resume::Kind::detach};
}

void Session::print(const std::string& line) {
  if (awaits_stop_) connection_.send("O" + to_hex(line + "\n"));
}

void Session::report_exit(int status) { connection_.send(fmt::format("W{:02x}", status & 0xff)); }

void Session::report_death(Signal signal) {
  connection_.send(fmt::format("X{:02x}", static_cast<unsigned>(signal)));
}

std::string Session::stop_reply() const {
  if (stop_.thread == 0) return "N";
  return fmt::format("T{:02x}thread:{:x};{}", static_cast<unsigned>(stop_.signal), stop_.thread,
                     stop_.at_breakpoint ? "swbreak:;" : "");
}

std::optional<Resume> Session::resumption(std::string_view packet) const {
  if (packet == "c" || packet == "s") return parse_actions(packet, selected_);
  const std::string_view name = take_until(packet, ';');
  if (name == "D") return Resume{.kind = Resume::Kind::detach};
  if (name == "k" || name == "vKill") return Resume{.kind = Resume::Kind::kill};
  if (name != "vCont") return std::nullopt;
  return parse_actions(packet, selected_);
}

std::string Session::answer(std::string_view packet) {
  if (packet.empty()) return unsupported;
  std::string_view rest = packet.substr(1);
  switch (packet[0]) {
    case '?': return stop_reply();
    case 'H': return select_thread(rest);
    case 'T': return target_.is_alive(hex_number(rest).value_or(0)) ? done : failed;
    case 'g': return read_registers(0, real_registers);
    case 'G': return write_registers(0, rest);
    case 'p': {
      const std::optional<std::uint32_t> number = hex_number(rest);
      return number ? read_registers(*number, 1) : failed;
    }
    case 'P': {
      const std::optional<std::uint32_t> number = hex_number(take_until(rest, '='));
      return number ? write_registers(*number, rest) : failed;
    }
    case 'm': return read_memory(rest);
    case 'M': return write_memory(rest);
    case 'Z':
    case 'z': return change_breakpoint(packet[0] == 'Z', rest);
    default: return query(packet);
  }
}

std::string Session::query(std::string_view packet) const {
  if (packet.starts_with("vCont;")) return failed;
  const std::string_view name = take_until(packet, ':');
  if (name == "qSupported") {
    return fmt::format(
        "PacketSize={:x};QStartNoAckMode+;swbreak+;vContSupported+;no-resumed+;"
        "qXfer:features:read+;qXfer:threads:read+;qXfer:exec-file:read+",
        longest_packet);
  }
  if (name == "QStartNoAckMode" || name == "qSymbol") return done;
  if (name == "vCont?") return "vCont;c;C;s;S";
  if (name == "qAttached") return "0";  // so quitting gdb ends the run
  if (name == "qC") return fmt::format("QC{:x}", selected_);
  if (name != "qXfer") return unsupported;
  const std::string_view object = take_until(packet, ':');
  if (take_until(packet, ':') != "read") return unsupported;
  if (object == "features") return part_of(description, packet);
  if (object == "threads") return part_of(thread_list(), packet);
  if (object == "exec-file") return part_of(executable_, packet);
  return unsupported;
}

std::string Session::thread_list() const {
  std::string list = "<threads>";
  for (const auto& [id, processor, state] : target_.threads()) {
    list += fmt::format(R"(<thread id="{:x}" name="{}">{}</thread>)", id, processor, state);
  }
  return list + "</threads>";
}

std::string Session::select_thread(std::string_view text) {
  if (!text.starts_with('g') || text == "g0" || text == "g-1") return done;
  const ThreadId id = hex_number(text.substr(1)).value_or(0);
  if (!target_.is_alive(id)) return failed;
  selected_ = id;
  return done;
}

std::string Session::read_registers(unsigned first, unsigned count) const {
  const std::optional<cpu::Registers> registers = target_.registers(selected_);
  std::string bytes;
  for (unsigned index = 0; registers && index < count; ++index) {
    bytes += read_register(*registers, first + index);
  }
  return bytes.empty() ? failed : to_hex(bytes);
}

std::string Session::write_registers(unsigned first, std::string_view hex) {
  std::optional<cpu::Registers> registers = target_.registers(selected_);
  const std::string bytes = from_hex(hex).value_or("");
  if (!registers || bytes.empty()) return failed;
  std::string_view rest = bytes;
  for (unsigned number = first; !rest.empty(); ++number) {
    const std::size_t size = read_register(*registers, number).size();
    if (!write_register(*registers, number, rest.substr(0, size))) return failed;
    rest.remove_prefix(size);
  }
  return target_.set_registers(selected_, *registers) ? done : failed;
}

std::string Session::read_memory(std::string_view text) const {
  const std::optional<Address> address = hex_number(take_until(text, ','));
  const std::optional<std::uint32_t> size = hex_number(text);
  if (!address || !size) return failed;
  const std::string bytes =
      target_.read(selected_, *address, std::min<std::uint32_t>(*size, longest_packet / 2));
  return bytes.empty() ? failed : to_hex(bytes);
}

std::string Session::write_memory(std::string_view text) {
  const std::optional<Address> address = hex_number(take_until(text, ','));
  const std::optional<std::uint32_t> size = hex_number(take_until(text, ':'));
  const std::optional<std::string> bytes = from_hex(text);
  if (!address || !bytes || size != bytes->size()) return failed;
  return target_.write(selected_, *address, *bytes) ? done : failed;
}

std::string Session::change_breakpoint(bool insert, std::string_view text) {
  const std::string_view type = take_until(text, ',');
  if (type != "0" && type != "1") return unsupported;
  const std::optional<Address> address = hex_number(take_until(text, ','));
  if (!address) return failed;
  if (insert) {
    target_.breakpoints.insert(*address);
  } else {
    target_.breakpoints.erase(*address);
  }
  return done;
}

}  // namespace oldiron::debug
