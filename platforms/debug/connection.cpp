#include "platforms/debug/connection.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <charconv>
#include <cstring>
#include <system_error>

#include "include/oldiron/error.hpp"

namespace oldiron::debug {
namespace {

constexpr char control_c = 3;

std::uint8_t checksum(std::string_view bytes) {
  std::uint8_t sum = 0;
  for (const char byte : bytes) sum += static_cast<std::uint8_t>(byte);
  return sum;
}

void switch_on(const Descriptor& socket, int level, int option) {
  const int on = 1;
  ::setsockopt(socket.number(), level, option, &on, sizeof on);
}

}  // namespace

std::optional<std::uint32_t> hex_number(std::string_view text) {
  std::uint32_t number = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number, 16);
  if (error != std::errc() || stop != end) return std::nullopt;
  return number;
}

std::optional<std::string> from_hex(std::string_view text) {
  if (text.size() % 2 != 0) return std::nullopt;
  std::string bytes;
  for (std::size_t at = 0; at < text.size(); at += 2) {
    const std::optional<std::uint32_t> byte = hex_number(text.substr(at, 2));
    if (!byte) return std::nullopt;
    bytes += static_cast<char>(*byte);
  }
  return bytes;
}

std::string to_hex(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) text += fmt::format("{:02x}", static_cast<std::uint8_t>(byte));
  return text;
}

Connection::Connection(std::uint16_t port)
    : listener_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  switch_on(listener_, SOL_SOCKET, SO_REUSEADDR);
  sockaddr_in address{
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* general = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (::bind(listener_.number(), general, size) != 0 || ::listen(listener_.number(), 1) != 0 ||
      ::getsockname(listener_.number(), general, &size) != 0) {
    throw InputError(
        fmt::format("cannot listen for gdb on 127.0.0.1:{}: {} (--gdb 0 picks a free port)", port,
                    std::strerror(errno)));
  }
  port_ = ntohs(address.sin_port);
}

void Connection::accept() {
  do {
    client_ = Descriptor(::accept4(listener_.number(), nullptr, nullptr, SOCK_CLOEXEC));
  } while (!client_ && (errno == EINTR || errno == ECONNABORTED));
  if (!client_) throw std::system_error(errno, std::generic_category(), "cannot accept gdb");
  listener_ = Descriptor();
  switch_on(client_, IPPROTO_TCP, TCP_NODELAY);
}

std::optional<std::string> Connection::receive() {
  while (is_open()) {
    if (std::optional<std::string> packet = take_packet()) return packet;
    read_more();
  }
  return std::nullopt;
}

// A packet is "$data#cc". Between packets, "-" asks for the last one again.
std::optional<std::string> Connection::take_packet() {
  for (;;) {
    const std::size_t start = received_.find('$');
    if (acknowledges_ && received_.find('-') < start) client_.write_all(last_sent_);
    received_.erase(0, start);
    const std::size_t end = received_.find('#');
    if (end == std::string::npos || received_.size() < end + 3) {
      if (received_.size() > 2 * longest_packet) received_.clear();
      return std::nullopt;
    }
    const std::size_t first = received_.rfind('$', end) + 1;  // what was cut short is dropped
    std::string packet = received_.substr(first, end - first);
    const bool sound = hex_number(received_.substr(end + 1, 2)) == checksum(packet);
    received_.erase(0, end + 3);
    if (acknowledges_) client_.write_all(sound ? "+" : "-");
    if (sound) return packet;
  }
}

void Connection::read_more() {
  if (client_.read_some(received_) <= 0) close();
}

void Connection::send(std::string_view packet) {
  std::string escaped;
  for (const char byte : packet) {
    const bool special = std::string_view("$#}*").find(byte) != std::string_view::npos;
    if (special) escaped += '}';
    escaped += special ? static_cast<char>(byte ^ 0x20) : byte;
  }
  last_sent_ = fmt::format("${}#{:02x}", escaped, checksum(escaped));
  if (is_open() && !client_.write_all(last_sent_)) close();
}

bool Connection::interrupted() {
  pollfd entry{client_.number(), POLLIN, 0};
  if (::poll(&entry, 1, 0) > 0) read_more();
  // gdb sends nothing else to a running guest.
  return std::exchange(received_, {}).find(control_c) != std::string::npos;
}

}  // namespace oldiron::debug
