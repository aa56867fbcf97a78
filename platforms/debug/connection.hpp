#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/descriptor.hpp"

namespace oldiron::debug {

constexpr std::size_t longest_packet = 0x4000;

// Nothing if the text is anything but hexadecimal digits that fit.
std::optional<std::uint32_t> hex_number(std::string_view text);
std::optional<std::string> from_hex(std::string_view text);
std::string to_hex(std::string_view bytes);

// The packets of gdb's remote protocol, to and from one client on the loopback address.
class Connection {
 public:
  // Listens. Throws InputError.
  explicit Connection(std::uint16_t port);

  std::uint16_t port() const { return port_; }
  void accept();
  void close() { client_ = Descriptor(); }
  bool is_open() const { return static_cast<bool>(client_); }

  // Waits for a sound packet. Nothing once the client has gone.
  std::optional<std::string> receive();
  void send(std::string_view packet);
  void stop_acknowledging() { acknowledges_ = false; }
  // Whether Ctrl-C has come since the last packet. Does not wait.
  bool interrupted();

 private:
  std::optional<std::string> take_packet();
  void read_more();

  Descriptor listener_;
  Descriptor client_;
  std::uint16_t port_ = 0;
  std::string received_;
  std::string last_sent_;
  bool acknowledges_ = true;
};

}  // namespace oldiron::debug
