#include "workloads/common/host/offers.hpp"

#include "base/text.hpp"
#include "tests/support/guests.hpp"

namespace oldiron::test {
namespace {

using testing::HasSubstr;

TEST(Offers, AMistakeIsNamedWithItsLine) {
  const ScratchFolder folder;
  std::filesystem::copy(resource("workloads/queueing"), folder.path(),
                        std::filesystem::copy_options::recursive);
  const std::string text = read_text(folder / "workload.toml");
  EXPECT_EQ(read_offers(folder.path()).size(), 3);
  for (const auto& [from, to, message] : std::vector<std::array<std::string, 3>>{
           {"\"lp\"", "\"lps\"",
            "workload.toml:4: unknown kind of model 'lps' (did you mean 'lp'?)"},
           {"guest/main", "guest/mian", "workload.toml:5: there is no file 'guest/mian.cpp'"},
           {"server = \"fcfs\"", "server = \"fifo\"",
            "workload.toml:6: queueing.server cannot be 'fifo'"},
           {"ordered_channels", "ordered_chanels",
            "workload.toml:7: unknown key 'ordered_chanels' (did you mean"},
           {"[[offers]]", "[[offer]]", "unknown key 'offer' (did you mean 'offers'?)"}}) {
    write_file(folder / "workload.toml", replace_all(text, from, to));
    EXPECT_THAT(error_of([&] { read_offers(folder.path()); }), HasSubstr(message));
  }
}

TEST(Offers, DependOnTheSettings) {
  EXPECT_EQ(queueing_under("dai", 2, {"queueing.server=presampled"}).obstacle(), "");
  EXPECT_THAT(queueing_under("dai", 2, {"queueing.server=preemptive"}).obstacle(),
              HasSubstr("never decrease"));
}

}  // namespace
}  // namespace oldiron::test
