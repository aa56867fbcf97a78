#include "platforms/cache/coherent_cache.hpp"

#include <gtest/gtest.h>

#include <list>
#include <map>
#include <random>

namespace oldiron::cache {
namespace {

TEST(CoherentCache, MissesAsAListOfRecentLinesPredicts) {
  std::mt19937 random(1);
  for (const Geometry geometry : {Geometry{256, 1, 16}, {256, 2, 16}, {512, 4, 32}, {128, 16, 8}}) {
    CoherentCache cache(geometry, protocol_named("symmetry"));
    std::map<Address, std::list<Address>> recent_by_set;
    for (int i = 0; i < 20000; ++i) {
      const Address address = random() % (4UL * geometry.bytes);
      const Address line = address / geometry.line_bytes;
      std::list<Address>& recent = recent_by_set[line % geometry.sets()];
      const bool expect_hit = recent.remove(line) > 0;
      recent.push_front(line);
      if (recent.size() > geometry.ways) recent.pop_back();

      const Use use = random() % 2 == 0 ? Use::read : Use::write;
      ASSERT_EQ(cache.use(address, use) == Transaction::none, expect_hit);
      if (!expect_hit) cache.complete(address, use, {});
    }
  }
}

TEST(RecentLines, HoldsWhatAListWould) {
  std::mt19937 random(1);
  for (const std::uint32_t capacity : {1U, 2U, 16U}) {
    RecentLines lines(capacity);
    std::list<Address> recent;
    for (int i = 0; i < 20000; ++i) {
      const Address root = random() % (3UL * capacity);
      const Address line = root * root * root;  // unevenly spaced, so that some share a bucket
      ASSERT_EQ(lines.contains(line), recent.remove(line) > 0);
      if (random() % 4 == 0) {
        lines.remove(line);
        continue;
      }
      lines.use(line);
      recent.push_front(line);
      if (recent.size() > capacity) recent.pop_back();
    }
  }
}

TEST(CoherentCache, OnlyAModifiedVictimIsWrittenBack) {
  CoherentCache cache({16, 1, 16}, protocol_named("symmetry"));
  EXPECT_EQ(cache.complete(0x100, Use::read, {}), std::nullopt);
  EXPECT_EQ(cache.complete(0x204, Use::write, {}), std::nullopt);
  EXPECT_EQ(cache.complete(0x300, Use::read, {}), 0x200);
}

TEST(CoherentCache, AnInvalidatedWayIsFilledBeforeAnyIsEvicted) {
  CoherentCache cache({32, 2, 16}, protocol_named("symmetry"));
  cache.complete(0x100, Use::read, {});
  cache.complete(0x200, Use::read, {});
  SnoopResult result;
  cache.snoop(0x200, Transaction::read_invalidate, result);
  cache.complete(0x300, Use::read, {});
  EXPECT_EQ(cache.state(0x100), State::exclusive);
}

}  // namespace
}  // namespace oldiron::cache
