// .ci/layers, on small trees of its own.

#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

using testing::HasSubstr;

// `header` is made too, unless it is written otherwise than by its path.
CommandResult check(const std::string& file, const std::string& header,
                    const std::string& written = "") {
  const ScratchFolder tree;
  for (const std::string& path : {file, header}) make_folder((tree / path).parent_path());
  write_file(tree / header, "");
  write_file(tree / file,
             "#pragma once\n#include " + (written.empty() ? '"' + header + '"' : written));
  return run_command({resource(".ci/layers"), tree.path()}, Output::capture);
}

TEST(Layers, AnIncludeWithTheOrderPassesAndItsReverseIsRefused) {
  for (const auto& [upper, lower] : std::vector<std::array<std::string, 2>>{
           {"tools/cli/a.hpp", "experiments/b.hpp"},
           {"experiments/a.hpp", "library/b.hpp"},
           {"library/a.hpp", "platforms/cpu/b.hpp"},
           {"include/oldiron/simulate.hpp", "workloads/calls/host/b.hpp"},
           {"platforms/cpu/a.hpp", "include/oldiron/machine.hpp"},
           {"include/oldiron/record.hpp", "base/b.hpp"},
           {"workloads/calls/host/a.hpp", "workloads/calls/guest/b.hpp"},
           {"engines/calls/fast/a.hpp", "workloads/calls/guest/b.hpp"},
           {"engines/lp/fast/a.hpp", "engines/lp/common/b.hpp"},
           {"workloads/calls/guest/a.hpp", "include/guest/oldiron/b.hpp"}}) {
    const CommandResult down = check(upper, lower);
    EXPECT_EQ(down.status, 0) << down.output;
    const CommandResult up = check(lower, upper);
    EXPECT_EQ(up.status, 1) << lower;
    EXPECT_THAT(up.output,
                testing::AllOf(HasSubstr(lower + ":2: "), HasSubstr("may not include " + upper)));
  }
}

TEST(Layers, NeighboursMayNotIncludeEachOtherHoweverItIsWritten) {
  for (const auto& [file, header, written] : std::vector<std::array<std::string, 3>>{
           {"engines/lp/fast/a.hpp", "workloads/phold/guest/b.hpp", ""},
           {"engines/logic/fast/a.hpp", "workloads/calls/guest/b.hpp", ""},
           {"workloads/calls/host/a.cpp", "platforms/b.hpp", "<platforms/b.hpp>"},
           {"workloads/calls/host/a.cpp", "include/oldiron/run.hpp", "<oldiron/run.hpp>"},
           {"engines/lp/fast/a.hpp", "engines/lp/slow/b.hpp", "\"../slow/b.hpp\""},
           {"base/a.cpp", "base/unused.hpp", "<systemc>"}}) {
    EXPECT_THAT(check(file, header, written).output, HasSubstr("may not include"))
        << file << written;
  }
  EXPECT_THAT(check("workloads/calls/a.cpp", "base/b.hpp").output, HasSubstr("is in no layer"));
}

}  // namespace
}  // namespace oldiron::test
