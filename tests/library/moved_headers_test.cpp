#include "base/text.hpp"
#include "include/oldiron/compiler.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

TEST(MovedHeaders, EveryFormerPathLeadsToAHeader) {
  const ScratchFolder folder;
  std::string source;
  for (const std::string& line :
       split(trim(read_text(resource("library/compile/moved_headers.txt"))), '\n')) {
    if (!line.starts_with('#')) source += "#include \"" + split(line, ' ').front() + "\"\n";
  }
  EXPECT_GT(std::ranges::count(source, '\n'), 80);
  write_file(folder / "all.cpp", source);
  const CommandResult result =
      command({"cc", "-I" + resource("").string(), "-M", "all.cpp"}, folder.path());
  EXPECT_EQ(result.status, 0) << result.output;
}

TEST(MovedHeaders, AModelThatIncludesThemStillRuns) {
  const ScratchFolder folder;
  write_file(folder / "old.cpp", R"(#include "engines/common/history.hpp"
#include "engines/sequential/splay_tree.hpp"
#include "workloads/phold/model.hpp"
struct Model {
  static constexpr unsigned lps = 2, stop = 10;
  struct State { oldiron::pdes::History seen; };
  using Message = oldiron::phold::Model::Message;
  void start(auto& lp, State&) const { lp.send(0, 0, Message{}); }
  void handle(auto& lp, State&, const Message& ball) const { lp.send(1 - lp.id(), lp.now() + 1, ball); }
};
)");
  EXPECT_EQ(count_of(simulate(simulation_of("symmetry", folder / "old.cpp", "sequential", 1, {})),
                     "events"),
            20);
}

}  // namespace
}  // namespace oldiron::test
