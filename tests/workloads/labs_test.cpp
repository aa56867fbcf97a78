// Measures the tables of docs/labs/instructor.md, and checks what its answers say of them.
// OLDIRON_UPDATE_GOLDEN=1 rewrites the tables.

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "base/text.hpp"
#include "include/oldiron/compiler.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

// Puts the table in place of the one that follows `<!-- name -->`, or compares the two.
void expect_on_page(const std::string& name, const std::string& table) {
  const std::filesystem::path file = resource("docs/labs/instructor.md");
  const int folder = ::open(file.parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  ::flock(folder, LOCK_EX);  // the labs' tests may run at once
  std::string page = read_text(file);
  const std::string mark = "<!-- " + name + " -->\n";
  if (const std::size_t found = page.find(mark); found == std::string::npos) {
    ADD_FAILURE() << "the page has no " << mark;
  } else {
    const std::size_t begin = found + mark.size();
    const std::size_t length = page.find("\n\n", begin - 1) + 1 - begin;
    if (std::getenv("OLDIRON_UPDATE_GOLDEN") != nullptr) {
      write_file(file, page.replace(begin, length, table));
    } else {
      EXPECT_EQ(page.substr(begin, length), table) << name;
    }
  }
  ::close(folder);
}

// A run for each row and column.
class Runs {
 public:
  using Word = const std::string&;
  using Measure = std::function<double(const Record&)>;
  using Figures = std::map<std::string, std::map<std::string, double>>;

  Runs(Words rows, Words columns, const std::function<Record(Word row, Word column)>& run)
      : rows_(std::move(rows)), columns_(std::move(columns)) {
    for (Word row : rows_) {
      for (Word column : columns_) records_[{row, column}] = run(row, column);
    }
  }

  const Record& at(Word row, Word column) const { return records_.at({row, column}); }

  Figures figures(const Measure& measure) const {
    Figures figures;
    for (const auto& [cell, record] : records_) figures[cell.first][cell.second] = measure(record);
    return figures;
  }

  // As the page's table of this name.
  Figures table(Word name, Word corner, int decimals, const Measure& measure) const {
    Figures values = figures(measure);
    std::string text = fmt::format("| {} | {} |\n|---|", corner, fmt::join(columns_, " | "));
    for (std::size_t i = 0; i < columns_.size(); ++i) text += "--:|";
    for (Word row : rows_) {
      text += fmt::format("\n| `{}` |", row);
      for (Word column : columns_) {
        const bool ran = at(row, column).finished();
        text += ran ? fmt::format(" {:.{}f} |", values[row][column], decimals) : " |";
      }
    }
    expect_on_page(name, text + "\n");
    return values;
  }

 private:
  Words rows_;
  Words columns_;
  std::map<std::pair<std::string, std::string>, Record> records_;
};
using Word = Runs::Word;

// Takes a command line, as the labs' pages give it. The command must succeed.
Record record_of(Word line, const std::filesystem::path& folder) {
  const ScratchFolder scratch;
  Words words = split(trim(line), ' ');
  words.insert(words.begin() + 1, {"--json", scratch / "record.json"});
  const CommandResult result = command(words, folder);
  EXPECT_EQ(result.status, 0) << line << "\n" << result.output;
  return record_from_json(read_text(scratch / "record.json"));
}

class GoldenLab : public testing::Test {
 protected:
  // One of workloads/labs, compiled once. Each checks its own result.
  Record run(Word program, Word options) {
    if (!std::filesystem::exists(folder / program)) {
      compile_guest(load_machine("symmetry"), resource("workloads/labs") / (program + ".c"),
                    folder / program, {});
    }
    return record_of("run " + program + " " + options, folder.path());
  }
  // The method `solution` is `mine` in the program's solution.
  Record run(Word program, Word options, Word method, Word size) {
    const bool solved = method == "solution";
    return run(solved ? program + "_solution" : program,
               fmt::format("{} -- {} {}", options, solved ? "mine" : method, size));
  }
  Record replay(Word options) { return record_of("replay " + options, folder.path()); }

  ScratchFolder folder;
};

double microseconds(const Record& record) { return record.seconds * 1e6; }
double milliseconds(const Record& record) { return record.seconds * 1e3; }
double bus_percent(const Record& record) {
  return static_cast<double>(record.counters.at("bus.busy_ns")) / record.seconds / 1e7;
}
double speedup(const Record& record) {
  return record.simulation.value_or(Record::Simulation{}).speedup;
}
Runs::Measure counter(Word name, double per = 1) {
  return [=](const Record& record) { return static_cast<double>(record.counters.at(name)) / per; };
}
double misses(const Record& record) {
  return counter("cache.read_misses")(record) + counter("cache.write_misses")(record);
}
// What its engine needs for each event, of the thing that is peculiar to it.
double overhead(const Record& record) {
  const std::map<std::string, std::string> counts{
      {"null-message", "null_messages"}, {"window", "windows"}, {"time-warp", "rolled_back"}};
  const std::string engine = record.simulation.value_or(Record::Simulation{}).engine;
  return static_cast<double>(count_of(record, counts.at(engine))) /
         static_cast<double>(count_of(record, "events"));
}

TEST_F(GoldenLab, FalseSharing) {
  const Runs scaling({"dice", "dice_solution"}, {"1", "2", "4", "8", "16"}, [&](Word name, Word p) {
    return run(name, "--set cache.classify=always --procs " + p);
  });
  auto time = scaling.table("dice-time", "ms, by processors", 2, milliseconds);
  auto bus = scaling.table("dice-bus", "bus, % busy", 1, bus_percent);
  auto all = scaling.table("dice-misses", "misses", 0, misses);
  auto falsely = scaling.figures(counter("cache.false_sharing_misses"));
  EXPECT_LT(time["dice"]["1"] / time["dice"]["16"], 8);
  EXPECT_GT(time["dice_solution"]["1"] / time["dice_solution"]["16"], 12);
  EXPECT_GT(bus["dice"]["16"], 80);
  EXPECT_GT(falsely["dice"]["8"], 0.75 * all["dice"]["8"]);
  EXPECT_LT(falsely["dice_solution"]["8"], falsely["dice"]["8"] / 100);

  const Runs caches({"dice", "dice_solution"}, {"8B", "32B", "64B", "dragon"},
                    [&](Word name, Word v) {
                      const std::string setting = v == "dragon" ? "cache.protocol=" : "cache.line=";
                      return run(name, "--procs 16 --set " + setting + v);
                    });
  auto by_cache = caches.table("dice-caches", "ms on 16, by line or protocol", 2, milliseconds);
  EXPECT_LT(by_cache["dice"]["8B"], time["dice"]["16"]);
  EXPECT_GT(by_cache["dice"]["32B"], time["dice"]["16"]);
  EXPECT_GT(by_cache["dice"]["64B"], by_cache["dice"]["32B"]);
  EXPECT_LT(by_cache["dice"]["dragon"], time["dice"]["16"]);
  EXPECT_GT(by_cache["dice"]["dragon"], by_cache["dice_solution"]["dragon"]);
  EXPECT_LT(by_cache["dice_solution"]["64B"], 1.15 * time["dice_solution"]["16"]);

  run("dice", "--procs 8 --profile=profile.txt");
  EXPECT_THAT(read_text(folder / "profile.txt"),
              testing::ContainsRegex("false sharing: [^\n]*\n +counts\\["));
}

// locks.c ends once each worker has seen the thousandth acquisition.
double acquisition_us(const Record& record) { return microseconds(record) / (999 + record.procs); }

TEST_F(GoldenLab, Locks) {
  const Words locks{"tas", "ttas", "mcs", "solution"};
  const Runs scaling(locks, {"1", "6", "12", "18", "18, mesi"}, [&](Word lock, Word p) {
    const std::string procs = p == "18, mesi" ? "18 --set cache.protocol=mesi" : p;
    return run("locks", "--procs " + procs, lock, "");
  });
  auto time = scaling.table("locks-time", "µs each, by processors", 1, acquisition_us);
  auto bus = scaling.table("locks-bus", "bus, % busy", 1, bus_percent);
  for (Word other : Words{"tas", "mcs", "solution"}) {
    EXPECT_GT(time["ttas"]["12"], time[other]["12"]) << other;
    EXPECT_GT(time["ttas"]["18"], time[other]["18"]) << other;
  }
  for (Word other : Words{"tas", "ttas", "solution"}) {
    EXPECT_GT(time["mcs"]["1"], time[other]["1"]) << other;
    EXPECT_LT(time["mcs"]["18"], time[other]["18"]) << other;
  }
  for (Word good : Words{"mcs", "solution"}) {
    EXPECT_LT(time[good]["18"], 1.15 * time[good]["6"]) << good;
    EXPECT_LT(bus[good]["18"], 25) << good;
  }
  EXPECT_NEAR(time["solution"]["18"] / time["mcs"]["18"], 1, 0.15);
  EXPECT_GT(bus["tas"]["18"], 95);
  EXPECT_GT(time["tas"]["18, mesi"], time["ttas"]["18, mesi"]);

  const Runs held_long({"ttas", "mcs"}, {"6", "12", "18", "24"}, [&](Word lock, Word p) {
    return run("locks", "--procs " + p, lock, "1000");
  });
  auto burst = held_long.table("locks-burst", "µs of the bus each", 1, [](const Record& record) {
    return acquisition_us(record) * bus_percent(record) / 100;
  });
  for (const auto& [p, bus_time] : burst["ttas"]) {
    EXPECT_NEAR(bus_time / (std::stoi(p) - 1) / (burst["ttas"]["24"] / 23), 1, 0.3) << p;
  }
  EXPECT_LT(burst["mcs"]["24"], 1.25 * burst["mcs"]["6"]);
}

TEST_F(GoldenLab, Barriers) {
  constexpr double episodes = 100;
  const Words procs{"2", "4", "8", "16", "30"};
  const Runs runs({"central", "dissemination", "solution"}, procs, [&](Word barrier, Word p) {
    return run("barriers", "--procs " + p, barrier, "");
  });
  auto time = runs.table("barriers-time", "µs each, by processors", 1,
                         [](const Record& record) { return microseconds(record) / episodes; });
  auto requests = runs.table("barriers-bus", "bus transactions each", 0,
                             counter("bus.address_cycles", episodes));
  for (Word p : procs) {
    EXPECT_LT(time["central"][p], std::min(time["dissemination"][p], time["solution"][p])) << p;
  }
  for (Word p : Words{"8", "16", "30"}) EXPECT_GT(time["dissemination"][p], time["solution"][p]);
  EXPECT_LT(time["solution"]["30"] / time["central"]["30"],
            time["solution"]["8"] / time["central"]["8"]);
  EXPECT_GT(requests["solution"]["30"], requests["central"]["30"]);
  EXPECT_GT(requests["dissemination"]["30"], 3 * requests["central"]["30"]);
}

TEST_F(GoldenLab, CoherenceByHand) {
  const Words classes{"cold_misses", "true_sharing_misses", "false_sharing_misses"};
  std::filesystem::copy(resource("workloads/labs/two.ncsu"), folder.path());
  const std::map<std::string, std::vector<double>> worked_out{
      {"mesi", {2, 1, 1}}, {"symmetry", {2, 2, 1}}, {"dragon", {2, 0, 0}}};
  for (const auto& [protocol, counts] : worked_out) {
    const Record record = replay("two.ncsu --set cache.protocol=" + protocol);
    for (std::size_t i = 0; i < classes.size(); ++i) {
      EXPECT_EQ(counter("cache." + classes[i])(record), counts[i]) << protocol << classes[i];
    }
  }
}

TEST_F(GoldenLab, Coherence) {
  const auto record = [&](Word program, Word pattern, Word trace) {
    return run(program, "--procs 4 --record-references " + trace, pattern, "");
  };
  record("sharing", "separate", "separate");
  record("sharing", "broadcast", "broadcast");
  record("sharing_solution", "migratory", "solution");
  const Record program = record("sharing", "migratory", "migratory");
  const Runs runs({"msi", "mesi", "moesi", "symmetry", "dragon", "write-through"},
                  {"separate", "broadcast", "migratory", "solution"}, [&](Word name, Word trace) {
                    return replay(trace + " --set cache.protocol=" + name);
                  });
  auto missed = runs.table("sharing-misses", "misses", 0, misses);
  auto memory =
      runs.table("sharing-memory", "memory transactions", 0, counter("cache.memory_transactions"));
  auto updates = runs.figures(counter("cache.updates"));
  auto exclusives = runs.figures(counter("cache.read_exclusives"));
  EXPECT_EQ(missed["msi"], missed["mesi"]);
  EXPECT_EQ(missed["moesi"], missed["mesi"]);
  EXPECT_GT(exclusives["msi"]["separate"], 5 * exclusives["mesi"]["separate"]);
  EXPECT_LT(missed["dragon"]["broadcast"], missed["mesi"]["broadcast"] / 4);
  EXPECT_GT(missed["symmetry"]["broadcast"], missed["mesi"]["broadcast"]);
  EXPECT_GT(updates["dragon"]["migratory"], 10 * missed["mesi"]["migratory"]);
  EXPECT_EQ(runs.figures(counter("cache.writebacks"))["moesi"]["broadcast"], 0);
  EXPECT_LT(updates["dragon"]["solution"], updates["dragon"]["migratory"] / 3);
  EXPECT_LT(memory["write-through"]["solution"], memory["write-through"]["migratory"] / 2);
  EXPECT_NEAR(missed["mesi"]["solution"] / missed["mesi"]["migratory"], 1, 0.05);

  const Words variants{"line=32B", "line=64B", "size=1KiB", "timed"};
  const Runs varied({"migratory"}, variants, [&](Word trace, Word v) {
    return replay(trace + (v == "timed" ? " --timed" : " --set cache." + v));
  });
  auto changed = varied.table("sharing-varied", "misses", 0, misses)["migratory"];
  EXPECT_LT(changed["line=32B"], missed["symmetry"]["migratory"]);
  EXPECT_LT(changed["line=64B"], changed["line=32B"]);
  EXPECT_GT(counter("cache.capacity_misses")(varied.at("migratory", "size=1KiB")),
            changed["size=1KiB"] / 2);
  EXPECT_NEAR(missed["symmetry"]["migratory"] / misses(program), 1, 0.1);
  EXPECT_GT(changed["timed"], 2 * misses(program));
}

TEST_F(GoldenLab, MeshContention) {
  const std::string mesh = "--machine delta --procs 256";
  const Runs runs({"neighbour", "mirror", "transpose"}, {"8", "8192"},
                  [&](Word pattern, Word bytes) { return run("partners", mesh, pattern, bytes); });
  auto time = runs.table("partners-time", "µs, by bytes", 0, microseconds);
  EXPECT_LT(time["transpose"]["8"], 1.25 * time["neighbour"]["8"]);
  EXPECT_EQ(counter("network.wait_ns")(runs.at("neighbour", "8192")), 0);
  const double crossing_us = 8192 / 25.0;
  EXPECT_NEAR(time["mirror"]["8192"] / (8 * crossing_us), 1.15, 0.15);
  EXPECT_NEAR(time["transpose"]["8192"] / (15 * crossing_us), 1.15, 0.15);

  const Words variants{"bandwidth=100MB/s", "hop_latency=10ns"};
  const Runs faster({"transpose"}, variants, [&](Word pattern, Word v) {
    return run("partners", mesh + " --set mesh." + v, pattern, "8192");
  });
  auto changed = faster.table("partners-faster", "µs", 0, microseconds)["transpose"];
  EXPECT_LT(changed["bandwidth=100MB/s"], 1.1 * time["neighbour"]["8192"]);
  EXPECT_GT(changed["hop_latency=10ns"], 0.98 * time["transpose"]["8192"]);
}

TEST_F(GoldenLab, Saturation) {
  std::string table = "| pattern | accepted load, when 1 is offered |\n|---|--:|\n";
  std::vector<double> loads;
  for (Word pattern : Words{"uniform", "transpose", "hot-spot"}) {
    const std::string curve = command({"replay", "--traffic", pattern, "--procs", "16"}).output;
    loads.push_back(std::stod(split(split(trim(curve), '\n').back(), ',').at(1)));
    table += fmt::format("| `{}` | {:.2f} |\n", pattern, loads.back());
  }
  expect_on_page("saturation", table);
  EXPECT_TRUE(std::ranges::is_sorted(loads, std::greater()));
  EXPECT_LT(loads[1], 1 / 3.0);
  EXPECT_LT(loads[2], 1 / 3.8);
}

TEST_F(GoldenLab, GlobalSums) {
  const std::string mesh = "--machine delta --procs 64";
  const Words lengths{"1", "64", "4096"};
  const Runs runs({"linear", "tree", "exchange", "solution"}, lengths, [&](Word method, Word n) {
    if (method != "solution") return run("sum", mesh + " --set nx.global=" + method, "library", n);
    return n == "1" ? Record{} : run("sum", mesh, method, n);
  });
  auto time = runs.table("sum-time", "µs, by length", 0, microseconds);
  for (Word length : lengths) {
    EXPECT_LT(time["exchange"][length], time["tree"][length]) << length;
    EXPECT_LT(4 * time["tree"][length], time["linear"][length]) << length;
  }
  EXPECT_NEAR(time["tree"]["1"] / time["exchange"]["1"], 2, 0.2);
  EXPECT_NEAR(time["tree"]["4096"] / time["exchange"]["4096"], 1, 0.1);
  EXPECT_NEAR(time["solution"]["64"] / time["exchange"]["64"], 1, 0.1);
  EXPECT_LT(time["solution"]["4096"], time["exchange"]["4096"] / 3);
}

TEST_F(GoldenLab, Router) {
  const Words patterns{"self", "next", "opposite", "random", "reverse", "one"};
  const Runs runs(patterns, {"32 bits", "8 bits", "no combining"}, [&](Word pattern, Word v) {
    const std::string combining = v == "no combining" ? "off" : "on";
    return run("routes", "--machine cm2 --procs 4K --set router.combining=" + combining, pattern,
               v == "8 bits" ? "8" : "32");
  });
  auto cycles = runs.table("routes-cycles", "petit cycles", 0, counter("router.petit_cycles"));
  auto time = runs.table("routes-time", "µs", 0, microseconds);
  EXPECT_EQ(cycles["self"]["32 bits"], 4);
  EXPECT_EQ(cycles["one"]["32 bits"], 4);
  EXPECT_EQ(cycles["opposite"]["32 bits"], 16);
  EXPECT_LT(cycles["next"]["32 bits"], cycles["random"]["32 bits"]);
  EXPECT_LT(cycles["random"]["32 bits"], cycles["opposite"]["32 bits"]);
  EXPECT_LT(cycles["opposite"]["32 bits"], cycles["reverse"]["32 bits"]);
  EXPECT_GT(cycles["one"]["no combining"], 4080 / 8.0);
  EXPECT_EQ(cycles["random"]["no combining"], cycles["random"]["32 bits"]);
  EXPECT_EQ(cycles["random"]["8 bits"], cycles["random"]["32 bits"]);
  EXPECT_NEAR(time["random"]["8 bits"] / time["random"]["32 bits"], 0.5, 0.1);
}

TEST_F(GoldenLab, Scans) {
  const Runs sums({"scan", "doubling"}, {"1", "4", "16"}, [&](Word method, Word ratio) {
    return run("prefix", "--machine cm2 --procs 4K", method, ratio);
  });
  auto time = sums.table("prefix-time", "µs, by ratio", 0, microseconds);
  EXPECT_GT(time["doubling"]["1"], 10 * time["scan"]["1"]);
  EXPECT_LT(time["scan"]["16"], 2 * time["scan"]["1"]);
  EXPECT_GT(time["doubling"]["16"], 16 * time["doubling"]["1"]);

  const Runs packs({"pack", "pack_solution"}, {"4K", "16K", "64K"},
                   [&](Word name, Word p) { return run(name, "--machine cm2 --procs " + p); });
  auto packing = packs.table("pack-time", "ms, by processors", 2, milliseconds);
  EXPECT_NEAR(packing["pack"]["64K"] / packing["pack"]["4K"], 16, 0.5);
  EXPECT_LT(packing["pack_solution"]["64K"] / packing["pack_solution"]["4K"], 1.5);
}

TEST_F(GoldenLab, Simulation) {
  const auto simulate = [&](Word model, Word engine, Word settings) {
    return record_of(fmt::format("simulate {} --engine {} --procs 8 {}", model, engine, settings),
                     resource("workloads/labs"));
  };
  const Words engines{"null-message", "window", "time-warp"};
  const Runs runs(engines, {"50", "10", "1", "cheap events"}, [&](Word engine, Word v) {
    const std::string least =
        v == "cheap events" ? "100 --set model.jobs=16 --set model.grain=0" : v;
    return simulate("torus.cpp", engine, "--set model.least=" + least);
  });
  auto gain = runs.table("torus-speedup", "speedup, by lookahead", 2, speedup);
  auto cost = runs.table("torus-overhead", "overhead for an event", 3, overhead);
  for (Word engine : Words{"null-message", "window"}) {
    EXPECT_GT(gain[engine]["50"], gain[engine]["10"]) << engine;
    EXPECT_LT(gain[engine]["1"], std::min(1.0, gain[engine]["10"])) << engine;
    EXPECT_GT(cost[engine]["1"], 10 * cost[engine]["50"]) << engine;
    EXPECT_GT(gain[engine]["cheap events"], gain["time-warp"]["cheap events"]) << engine;
  }
  EXPECT_NEAR(gain["time-warp"]["1"] / gain["time-warp"]["50"], 1, 0.15);

  const Runs limited({"time-warp"}, {"1000", "200", "20"}, [&](Word engine, Word window) {
    return simulate("torus.cpp", engine, "--set warp.window=" + window);
  });
  auto held = limited.table("torus-limit", "speedup, by `warp.window`", 2, speedup)["time-warp"];
  auto undone = limited.figures(overhead)["time-warp"];
  EXPECT_LT(undone["200"], std::min(undone["1000"], cost["time-warp"]["1"]));
  EXPECT_LT(held["200"], gain["time-warp"]["1"]);
  EXPECT_LT(held["20"], held["200"]);

  const Record promising = simulate("torus_solution.cpp", "null-message", "");
  expect_on_page("torus-promise",
                 fmt::format("| with the promise | speedup | null messages for an event |\n"
                             "|---|--:|--:|\n| `null-message` | {:.2f} | {:.3f} |\n",
                             speedup(promising), overhead(promising)));
  EXPECT_EQ(result_of(promising, "digest"), result_of(runs.at("null-message", "1"), "digest"));
  EXPECT_GT(speedup(promising), gain["null-message"]["10"]);
  EXPECT_GT(std::get<double>(result_of(promising, "speedup_bound")), 3 * 8);
}

}  // namespace
}  // namespace oldiron::test
