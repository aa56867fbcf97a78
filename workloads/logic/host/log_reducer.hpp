#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "workloads/logic/guest/log.hpp"
#include "workloads/logic/host/digest.hpp"

namespace oldiron::logic {

// Turns a simulator's log into committed changes as it comes, keeping only what is not yet final.
class LogReducer {
 public:
  enum class State : std::uint8_t { running, ended, overflowed, broken };

  // Is given the changes in batches. Each batch is later than the one before, but not sorted.
  using Listener = std::function<void(std::vector<Entry>& changes)>;

  explicit LogReducer(const Circuit& circuit, Listener listener = {});

  // Takes the log in pieces of any length, and returns the part that follows the `end` mark.
  std::string_view take(std::string_view bytes);

  State state() const { return state_; }
  const WaveformDigest& digest() const { return digest_; }
  NodeId overflowed_node() const { return overflowed_node_; }
  // Which of the log's rules the simulator broke.
  const std::string& breach() const { return breach_; }
  std::size_t open_entries() const { return open_.size(); }

 private:
  void take(Entry entry);
  void take_mark(Entry mark);
  void withdraw();
  void commit();

  Listener listener_;
  State state_ = State::running;
  std::string split_entry_;    // the first bytes of an entry that a piece ended in
  std::vector<Entry> open_;    // in the order of the log
  std::size_t left_open_ = 0;  // by the last commit
  Time final_before_ = 0;
  std::vector<Time> withdrawn_from_;  // for each node, while withdraw() runs
  std::vector<std::uint8_t> values_;  // each node's last committed
  std::vector<Entry> changes_;
  WaveformDigest digest_;
  NodeId overflowed_node_ = 0;
  std::string breach_;
};

}  // namespace oldiron::logic
