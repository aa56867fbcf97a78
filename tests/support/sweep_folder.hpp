#pragma once

#include <map>

#include "base/csv.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::test {

// A folder with an awkward name, in which sweeps of a small program are run.
class SweepFolder : public testing::Test {
 protected:
  // Its argument is a number of clocks to spin on each processor, or says how to go wrong.
  static constexpr const char* program = R"(#include <oldiron.h>
#include <parallel/microtask.h>
#include <parallel/parallel.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
static void work(int clocks) { oldiron_spin(clocks / m_get_numprocs()); }
int main(int count, char** words) {
  unsigned char noise = 0;
  getrandom(&noise, 1, 0);
  if (!strcmp(words[1], "crash")) return *(volatile int*)0;
  if (!strcmp(words[1], "quit")) return puts("no such mode"), 3;
  if (!strcmp(words[1], "forever")) for (;;) getrandom(&noise, 1, 0);
  if (!strcmp(words[1], "long")) for (volatile int i = 0; i < 8000000; ++i);
  m_set_procs(cpus_online());
  m_fork(work, 0);
  oldiron_begin_timing();
  m_fork(work, atoi(words[1]));
  oldiron_end_timing();
  printf("noise = %d\n", noise);
}
)";

  SweepFolder() {
    make_folder(folder_);
    write_file(folder_ / "spin.c", program);
  }

  void write_sweep(const std::string& name, const std::string& rest) const {
    write_file(folder_ / (name + ".toml"), "program = 'spin.c'\narguments = ['{work}']\n" + rest);
  }
  CommandResult oldiron(const Words& words) const { return command(words, folder_); }
  // In bash, where `oldiron` is the command and `await CONDITION` waits for something.
  CommandResult script(const std::string& text) const {
    return run_command(
        {"bash", "-c",
         "oldiron() { exec \"$0\" \"$@\"; }\n"
         "await() { until eval \"$1\"; do ((SECONDS < 300)) || exit 99; sleep 0.02; done; }\n" +
             text,
         OLDIRON_COMMAND},
        Output::capture, folder_);
  }
  std::vector<CsvTable::Row> rows(const std::string& file) const {
    return CsvTable(read_text(folder_ / file), file).rows();
  }

  // By name. The host's time tells whether a run was made again.
  std::map<std::string, std::string> records(const std::string& out,
                                             bool with_host_time = true) const {
    std::map<std::string, std::string> all;
    for (const auto& entry : std::filesystem::directory_iterator(folder_ / out / "records")) {
      if (entry.path().extension() != ".json") continue;
      Record record = record_from_json(read_bytes(entry.path()));
      if (!with_host_time) record.host_seconds = 0;
      all[entry.path().filename()] = to_json(record);
    }
    return all;
  }

  void expect_same_results(const std::string& one, const std::string& other,
                           const std::string& name) const {
    EXPECT_EQ(records(one, false), records(other, false));
    for (const std::string& file : {std::string("index.html"), name + "/points.csv",
                                    name + "/means.csv", name + "/plot.svg"}) {
      EXPECT_EQ(read_bytes(folder_ / one / file), read_bytes(folder_ / other / file)) << file;
    }
  }

  ScratchFolder scratch_;
  std::filesystem::path folder_ = scratch_ / "l'été \"100%j\" $(false)";
};

}  // namespace oldiron::test
