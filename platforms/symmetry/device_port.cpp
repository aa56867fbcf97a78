#include "platforms/symmetry/device_port.hpp"

#include <algorithm>

#include "include/oldiron/error.hpp"

namespace oldiron::symmetry {
namespace {

using cache::Transaction;

constexpr std::uint64_t address_space_bytes = std::uint64_t{1} << 32U;

BusRequest* named_request(const tlm::tlm_generic_payload& payload) {
  return payload.get_extension<BusRequest>();
}

// Sets the status of a payload that needs no bus, or that the bus cannot carry.
bool is_settled_at_once(tlm::tlm_generic_payload& payload) {
  const std::uint64_t length = payload.get_data_length();
  const unsigned streaming_width = payload.get_streaming_width();
  if (const BusRequest* request = named_request(payload)) {
    if (request->transaction != Transaction::none) return false;
    payload.set_response_status(tlm::TLM_COMMAND_ERROR_RESPONSE);
  } else if (payload.get_command() == tlm::TLM_IGNORE_COMMAND) {
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  } else if (length == 0 || (streaming_width != 0 && streaming_width < length)) {
    payload.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
  } else if (payload.get_address() > address_space_bytes - length) {
    payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
  } else {
    return false;
  }
  return true;
}

}  // namespace

DevicePort::DevicePort(unsigned line_bytes, Enqueue enqueue, Initiator initiator)
    : line_bytes_(line_bytes), enqueue_(std::move(enqueue)), initiator_(std::move(initiator)) {}

void DevicePort::b_transport(unsigned device, tlm::tlm_generic_payload& payload,
                             sc_core::sc_time& delay) {
  if (is_settled_at_once(payload)) return;
  const Transfer& transfer = begin(device, payload, Manner::blocking, delay.value());
  sc_core::wait(transfer.finished);
  forget(transfer);
  delay = sc_core::SC_ZERO_TIME;
}

tlm::tlm_sync_enum DevicePort::nb_transport(unsigned device, tlm::tlm_generic_payload& payload,
                                            const tlm::tlm_phase& phase,
                                            const sc_core::sc_time& delay) {
  const bool is_plain = named_request(payload) == nullptr;
  if (phase == tlm::BEGIN_REQ) {
    const Manner manner = is_plain ? Manner::base_protocol : Manner::coherence_protocol;
    begin(device, payload, manner, delay.value());
    return tlm::TLM_ACCEPTED;
  }
  if (phase > tlm::END_RESP) return tlm::TLM_ACCEPTED;  // an ignorable phase
  const auto open = std::ranges::find_if(transfers_, [&](const Transfer& transfer) {
    return transfer.payload == &payload && transfer.stage == Stage::responding;
  });
  if (phase != tlm::END_RESP || (is_plain && open == transfers_.end())) {
    throw InputError("device " + std::to_string(device) + " on the bus sent " + phase.get_name() +
                     ", but an initiator sends only BEGIN_REQ, and END_RESP after BEGIN_RESP");
  }
  if (is_plain) end_response(*open, delay.value());
  return tlm::TLM_COMPLETED;
}

DevicePort::Transfer& DevicePort::begin(unsigned device, tlm::tlm_generic_payload& payload,
                                        Manner manner, Picoseconds delay) {
  Transfer& transfer = transfers_.emplace_back();
  transfer.device = device;
  transfer.payload = &payload;
  transfer.manner = manner;
  if (payload.has_mm()) payload.acquire();
  // Even a refusal is a response, which must wait for the end of the one before.
  if (manner != Manner::blocking && is_settled_at_once(payload)) {
    finish(transfer, delay);
  } else {
    send_next(transfer, delay);
  }
  return transfer;
}

void DevicePort::send_next(Transfer& transfer, Picoseconds delay) {
  const tlm::tlm_generic_payload& payload = *transfer.payload;
  BusPayload& next = transfer.transaction;
  const std::uint64_t address = payload.get_address() + transfer.bytes_sent;
  unsigned bytes = payload.get_data_length() - transfer.bytes_sent;
  if (const BusRequest* request = named_request(payload)) {
    next.extension.transaction = request->transaction;
  } else {
    next.extension.transaction =
        payload.is_write() ? Transaction::write_through : Transaction::read;
    bytes = std::min(bytes, line_bytes_ - static_cast<unsigned>(address % line_bytes_));
  }
  next.set_command(payload.get_command());
  next.set_address(address);
  next.set_data_length(bytes);
  transfer.bytes_sent += bytes;
  enqueue_(transfer.device, next, delay);
}

void DevicePort::hear_bus(BusPayload& transaction, const tlm::tlm_phase& phase, Picoseconds delay) {
  Transfer& transfer =
      *std::ranges::find(transfers_, &transaction, [](Transfer& one) { return &one.transaction; });
  tlm::tlm_generic_payload& payload = *transfer.payload;
  if (BusRequest* request = named_request(payload)) request->copy_from(transaction.extension);
  const bool is_over =
      phase == tlm::BEGIN_RESP || transaction.extension.transaction == Transaction::write_back;
  const bool is_last = is_over && transfer.bytes_sent == payload.get_data_length();
  if (is_last) payload.set_response_status(tlm::TLM_OK_RESPONSE);
  const bool is_first = std::exchange(transfer.stage, Stage::accepted) == Stage::requested;
  if (transfer.manner == Manner::coherence_protocol ||
      (transfer.manner == Manner::base_protocol && is_first)) {
    tlm::tlm_phase told = phase;
    sc_core::sc_time told_delay = to_sc_time(delay);
    initiator_(transfer.device)->nb_transport_bw(payload, told, told_delay);
  }
  if (is_last && transfer.manner == Manner::coherence_protocol) {
    forget(transfer);
  } else if (is_last) {
    finish(transfer, delay);
  } else if (is_over) {
    send_next(transfer, delay);
  }
}

void DevicePort::finish(Transfer& transfer, Picoseconds delay) {
  transfer.stage = Stage::finished;
  transfer.finished_at = simulated_now() + delay;
  if (transfer.manner == Manner::blocking) {
    transfer.finished.notify(to_sc_time(delay));
  } else {
    response_due_.set(transfer.finished_at);
  }
}

// The response exclusion rule: a device gets no BEGIN_RESP until it has ended the one before.
void DevicePort::respond() {
  for (auto next = transfers_.begin(); next != transfers_.end();) {
    Transfer& transfer = *next++;
    if (transfer.manner == Manner::blocking || transfer.stage != Stage::finished) continue;
    const Picoseconds due = std::max(transfer.finished_at, may_respond_at_[transfer.device]);
    if (due > simulated_now()) {
      if (due < end_of_time) response_due_.set(due);
      continue;
    }
    transfer.stage = Stage::responding;
    may_respond_at_[transfer.device] = end_of_time;
    tlm::tlm_phase phase = tlm::BEGIN_RESP;
    sc_core::sc_time delay;
    const tlm::tlm_sync_enum answer =
        initiator_(transfer.device)->nb_transport_bw(*transfer.payload, phase, delay);
    if (answer != tlm::TLM_ACCEPTED || transfer.manner == Manner::coherence_protocol)
      end_response(transfer, delay.value());
  }
}

void DevicePort::end_response(Transfer& transfer, Picoseconds delay) {
  may_respond_at_[transfer.device] = simulated_now() + delay;
  response_due_.set(simulated_now() + delay);
  forget(transfer);
}

void DevicePort::forget(const Transfer& transfer) {
  if (transfer.payload->has_mm()) transfer.payload->release();
  transfers_.remove_if([&](const Transfer& other) { return &other == &transfer; });
}

}  // namespace oldiron::symmetry
