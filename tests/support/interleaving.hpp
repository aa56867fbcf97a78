#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace oldiron::test {

// Plays one processor's writes among another's reads. The writer runs first, and its writes are
// recorded and taken back. Then the reader runs once for each way of placing them.
class Interleaving {
 public:
  struct Write {
    const void* cell;
    std::function<void()> apply;
    std::function<void()> undo;
  };
  using Script = std::vector<Write>;

  // In place of pdes::Shared.
  template <class T>
  class Cell {
   public:
    T load() const {
      if (before_read) before_read();
      return value_;
    }
    void store(T value) {
      if (recording != nullptr) {
        recording->push_back(
            {this, [this, value] { value_ = value; }, [this, old = value_] { value_ = old; }});
      }
      value_ = value;
    }

   private:
    T value_{};
  };

  static Script record(const std::function<void()>& writer) {
    Script script;
    recording = &script;
    writer();
    recording = nullptr;
    take_back(script);
    return script;
  }

  // The writes go in up to three bursts, before any of the reader's reads, in the order of
  // `played`. Returns in how many of these runs the reader said that something was wrong.
  static std::size_t count_wrong(const Script& recorded, const Script& played,
                                 const std::function<bool()>& reader_is_wrong) {
    std::size_t wrong = 0;
    std::vector<Burst> bursts;
    const auto explore = [&](const auto& self, Burst earliest) -> void {
      const std::size_t reads = play(played, bursts, [&] { wrong += reader_is_wrong() ? 1 : 0; });
      take_back(recorded);
      if (bursts.size() == most_bursts) return;
      for (std::size_t read = earliest.before_read; read < reads; ++read) {
        for (std::size_t end = earliest.end; end <= played.size(); ++end) {
          bursts.push_back({read, end});
          self(self, {read + 1, end + 1});
          bursts.pop_back();
        }
      }
    };
    explore(explore, {0, 1});
    return wrong;
  }

 private:
  static constexpr std::size_t most_bursts = 3;

  struct Burst {
    std::size_t before_read;
    std::size_t end;  // of the writes made by then
  };

  static std::size_t play(const Script& script, const std::vector<Burst>& bursts,
                          const std::function<void()>& reader) {
    std::size_t reads = 0;
    std::size_t written = 0;
    before_read = [&] {
      for (const Burst& burst : bursts) {
        while (burst.before_read == reads && written < burst.end) script[written++].apply();
      }
      ++reads;
    };
    reader();
    before_read = nullptr;
    return reads;
  }

  static void take_back(const Script& script) {
    for (std::size_t i = script.size(); i-- > 0;) script[i].undo();
  }

  static inline Script* recording = nullptr;
  static inline std::function<void()> before_read;
};

}  // namespace oldiron::test
