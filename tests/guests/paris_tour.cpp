// Sets every Paris operation beside a scalar reference, on random fields, lengths and contexts.
// Usage: paris_tour SEED SIDE...; prints each operation that differs, and how many were tried.

#include <cm/paris.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <vector>

#include "paris_bench.hpp"

namespace {

using namespace paris_bench;

struct Binary {
  const char* name;
  void (*three)(Field, Field, Field, unsigned);
  void (*two)(Field, Field, unsigned);
  std::function<void(Field, Field, unsigned, unsigned)> constant_three;
  std::function<void(Field, unsigned, unsigned)> constant_two;
  Operator reference;
  bool is_signed;
  bool always;
};

#define BINARY(name, always, reference, is_signed) \
  Binary{#name #always,                            \
         name##always##_3_1L,                      \
         name##always##_2_1L,                      \
         name##_constant##always##_3_1L,           \
         name##_constant##always##_2_1L,           \
         reference,                                \
         is_signed,                                \
         sizeof #always > 1}
#define ARITHMETIC(name, reference) \
  BINARY(CM_s_##name, , reference, true), BINARY(CM_u_##name, , reference, false)
#define LOGIC(name, reference) \
  BINARY(CM_##name, , reference, false), BINARY(CM_##name, _always, reference, false)

Number modulo(Number a, Number b) {
  if (b == 0) return a;
  const Number rest = a % b;
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

void try_binary(Bench& bench, const Binary& operation) {
  for (unsigned form = 0; form < 4; ++form) {
    bench.shuffle(operation.is_signed);
    const Column& left = form % 2 == 0 ? bench.a : bench.d;
    const unsigned constant = bench.constant();
    const unsigned length = bench.length;
    if (form == 0) operation.three(bench.d.field, bench.a.field, bench.b.field, length);
    if (form == 1) operation.two(bench.d.field, bench.b.field, length);
    if (form == 2) operation.constant_three(bench.d.field, bench.a.field, constant, length);
    if (form == 3) operation.constant_two(bench.d.field, constant, length);
    bench.expect(operation.name, operation.always, [&](unsigned p) {
      return operation.reference(left[p], form < 2 ? bench.b[p] : bench.widen(constant));
    });
  }
}

void try_arithmetic(Bench& bench) {
  const Operator subtract = [](Number a, Number b) { return a - b; };
  const Operator multiply = [](Number a, Number b) {
    return static_cast<Number>(Bits(a) * Bits(b));
  };
  const Operator and_not = [](Number a, Number b) { return a & ~b; };
  for (const Binary& operation :
       {ARITHMETIC(add, sum), ARITHMETIC(subtract, subtract), ARITHMETIC(multiply, multiply),
        ARITHMETIC(mod, modulo), ARITHMETIC(min, least), ARITHMETIC(max, greatest),
        LOGIC(logand, both), LOGIC(logior, either), LOGIC(logxor, differing),
        LOGIC(logandc2, and_not)}) {
    try_binary(bench, operation);
  }
  bench.shuffle(false);
  CM_lognot_2_1L(bench.d.field, bench.a.field, bench.length);
  bench.expect("lognot_2", false, [&](unsigned p) { return ~bench.a[p]; });
  CM_lognot_1_1L(bench.d.field, bench.length);
  bench.expect("lognot_1", false, [&](unsigned p) { return ~bench.d[p]; });
}

#define MOVES(s, always, is_signed)                                                                \
  bench.shuffle(is_signed);                                                                        \
  CM_##s##_move##always##_1L(bench.d.field, bench.a.field, bench.length);                          \
  bench.expect("move_1L", sizeof #always > 1, [&](unsigned p) { return bench.a[p]; });             \
  other = 1 + bench.below(Column::longest);                                                        \
  CM_##s##_move##always##_2L(bench.d.field, bench.b.field, bench.length, other);                   \
  bench.expect("move_2L", sizeof #always > 1, [&](unsigned p) { return bench.b.at(p, other); });   \
  other = bench.constant();                                                                        \
  CM_##s##_move_constant##always##_1L(bench.d.field, other, bench.length);                         \
  bench.expect("move_constant", sizeof #always > 1, [&](unsigned) { return bench.widen(other); }); \
  CM_##s##_move_zero##always##_1L(bench.d.field, bench.length);                                    \
  bench.expect("move_zero", sizeof #always > 1, [](unsigned) { return 0; })

void try_moves(Bench& bench) {
  unsigned other = 0;
  MOVES(s, , true);
  MOVES(u, , false);
  MOVES(s, _always, true);
  MOVES(u, _always, false);
  for (const int shift : {-1, 1}) {
    CM_u_move_1L(bench.d.field, CM_add_offset_to_field_id(bench.d.field, shift), bench.length);
    bench.expect("an overlapping move", false,
                 [&](unsigned p) { return bench.d.whole[p] >> (bench.d.offset + shift); });
  }
}

#define COMPARE(s, name, relation, is_signed)                                               \
  bench.shuffle(is_signed);                                                                 \
  CM_##s##_##name##_1L(bench.a.field, bench.b.field, bench.length);                         \
  bench.expect_test(#name, [&](unsigned p) { return bench.a[p] relation bench.b[p]; });     \
  constant = bench.below(2) == 0 ? bench.constant() : bench.below(UINT32_MAX);              \
  CM_##s##_##name##_constant_1L(bench.a.field, constant, bench.length);                     \
  bench.expect_test(#name "_constant",                                                      \
                    [&](unsigned p) { return bench.a[p] relation bench.widen(constant); }); \
  CM_##s##_##name##_zero_1L(bench.a.field, bench.length);                                   \
  bench.expect_test(#name "_zero", [&](unsigned p) { return bench.a[p] relation Number{}; })
#define RELATION(name, relation)    \
  COMPARE(s, name, relation, true); \
  COMPARE(u, name, relation, false)

void try_comparisons(Bench& bench) {
  unsigned constant = 0;
  RELATION(eq, ==);
  RELATION(ne, !=);
  RELATION(lt, <);
  RELATION(le, <=);
  RELATION(gt, >);
  RELATION(ge, >=);
}

void try_flags(Bench& bench) {
  const auto on_context = [&](const char* name, auto action, auto reference) {
    bench.shuffle(false, 1);
    action();
    CM_store_context(bench.d.field);
    bench.expect(name, true, [&](unsigned p) { return reference(bench.context[p], bench.a[p]); });
  };
  on_context("set_context", CM_set_context, [](Number, Number) { return 1; });
  on_context("clear_context", CM_clear_context, [](Number, Number) { return 0; });
  on_context("invert_context", CM_invert_context, [](Number old, Number) { return ~old; });
  on_context(
      "load_context", [&] { CM_load_context(bench.a.field); }, [](Number, Number a) { return a; });
  on_context("logand_context", [&] { CM_logand_context(bench.a.field); }, both);
  on_context("logior_context", [&] { CM_logior_context(bench.a.field); }, either);
  on_context(
      "logand_context_with_test",
      [&] {
        CM_load_test(bench.a.field);
        CM_logand_context_with_test();
      },
      both);
  bench.shuffle(false, 1);
  CM_set_test();
  CM_logand_test(bench.a.field);
  CM_invert_test();
  CM_logior_test(bench.b.field);
  bench.expect_test("logic on the test flag",
                    [&](unsigned p) { return bench.a[p] == 0 || bench.b[p] != 0; });
  const Number count = bench.fold(sum, 0, bench.d);
  bench.expect_value("count_test", CM_global_count_test(), count);
  bench.expect_value("logior_test", CM_global_logior_test(), count > 0);
  CM_clear_test();
  bench.expect_value("clear_test", CM_global_logior_test(), 0);
}

void try_front_end(Bench& bench) {
  const Column& a = bench.a;
  bench.shuffle(false, 32);
  unsigned length = bench.length;
  const Number selected = std::ranges::count(bench.context, 1);
  bench.expect_value("count_context", CM_global_count_context(), selected);
  bench.expect_value("logior_context", CM_global_logior_context(), selected > 0);
  bench.expect_value("u_min", CM_global_u_min_1L(a.field, length),
                     bench.fold(least, bench.highest(), a));
  bench.expect_value("u_max", CM_global_u_max_1L(a.field, length), bench.fold(greatest, 0, a));
  bench.expect_value("u_add", CM_global_u_add_1L(a.field, length), bench.fold(sum, 0, a));
  bench.expect_value("logior", CM_global_logior_1L(a.field, length), bench.fold(either, 0, a));
  const unsigned one = bench.below(bench.size);
  bench.expect_value("u_read", CM_u_read_from_processor_1L(one, a.field, length), a[one]);
  CM_u_write_to_processor_1L(one, bench.d.field, static_cast<unsigned>(a[one]), length);
  bench.expect("u_write", true, [&](unsigned p) { return p == one ? a[p] : bench.d[p]; });
  bench.shuffle(true, 32);
  length = bench.length;
  bench.expect_value("s_min", CM_global_s_min_1L(a.field, length),
                     bench.fold(least, bench.highest(), a));
  bench.expect_value("s_max", CM_global_s_max_1L(a.field, length),
                     bench.fold(greatest, ~bench.highest(), a));
  bench.expect_value("s_add", CM_global_s_add_1L(a.field, length), bench.fold(sum, 0, a));
  bench.expect_value("s_read", CM_s_read_from_processor_1L(one, a.field, length), a[one]);
  bench.shuffle(true);
  CM_s_write_to_processor_1L(one, bench.d.field, -5, bench.length);
  bench.expect("s_write", true, [&](unsigned p) { return p == one ? -5 : bench.d[p]; });
}

// The elements are set and read back by plain moves, so both layouts of an array are in play.
void try_arrays(Bench& bench, bool by_words) {
  bench.shuffle(false);
  const unsigned length = bench.length;
  const unsigned limit = 3 + bench.below(5);
  const unsigned element = by_words ? (length + 31) / 32 * 32 : length + bench.below(3);
  const Field whole = CM_allocate_stack_field(limit * element + 7);
  const auto element_at = [&](unsigned i) {
    return CM_add_offset_to_field_id(whole, static_cast<int>(7 + i * element));
  };
  for (unsigned i = 0; i < limit; ++i)
    CM_logxor_constant_always_3_1L(element_at(i), bench.a.field, i, length);
  const std::vector<Bits> index = bench.set_indices([&] { return bench.below(limit); });
  by_words ? CM_aref32_2L(bench.d.field, element_at(0), bench.indices, length, 3, limit)
           : CM_aref_2L(bench.d.field, element_at(0), bench.indices, length, 3, limit, element);
  bench.expect("aref", false, [&](unsigned p) { return bench.a[p] ^ index[p]; });
  by_words ? CM_aset32_2L(bench.b.field, element_at(0), bench.indices, length, 3, limit)
           : CM_aset_2L(bench.b.field, element_at(0), bench.indices, length, 3, limit, element);
  for (unsigned i = 0; i < limit; ++i) {
    CM_u_move_always_1L(bench.d.field, element_at(i), length);
    bench.expect("aset", true, [&](unsigned p) {
      return bench.context[p] != 0 && index[p] == i ? bench.b[p] : bench.a[p] ^ i;
    });
  }
  CM_deallocate_stack_through(whole);
}

struct Combiner {
  const char* name;
  void (*send)(Field, Field, Field, unsigned, Field);
  void (*scan)(Field, Field, unsigned, unsigned, unsigned, unsigned, unsigned, Field);
  Operator reference;
  bool is_signed;
};

void try_send(Bench& bench, const Combiner& combiner) {
  bench.shuffle(combiner.is_signed);
  const unsigned targets = bench.below(2) == 0 ? bench.size : 7;
  const std::vector<Bits> address = bench.set_indices([&] { return bench.below(targets); });
  combiner.send(bench.d.field, bench.indices, bench.a.field, bench.length, bench.b.field);
  std::vector<Number> wanted(bench.size);
  std::vector<bool> reached(bench.size);
  for (unsigned p = 0; p < bench.size; ++p) wanted[p] = bench.d[p];
  for (unsigned p = 0; p < bench.size; ++p) {
    if (bench.context[p] == 0) continue;
    wanted[address[p]] = combiner.reference(wanted[address[p]], bench.a[p]);
    reached[address[p]] = true;
  }
  bench.expect(combiner.name, true, [&](unsigned p) { return wanted[p]; });
  CM_u_move_always_2L(bench.d.field, bench.b.field, bench.length, 1);
  bench.expect("notify", true, [&](unsigned p) { return reached[p]; });
}

// Of several messages, any may be the one that stays, so all for one processor are made the same.
void try_plain_messages(Bench& bench) {
  for (const auto send : {CM_send_1L, CM_send_with_overwrite_1L}) {
    bench.shuffle(false);
    const std::vector<Bits> address = bench.set_indices([&] { return bench.below(bench.size); });
    CM_get_1L(bench.d.field, bench.indices, bench.a.field, bench.length);
    bench.expect("get", false, [&](unsigned p) { return bench.a[address[p]]; });
    std::vector<bool> reached(bench.size);
    for (unsigned p = 0; p < bench.size; ++p)
      reached[address[p]] = reached[address[p]] || bench.context[p] != 0;
    send(bench.d.field, bench.indices, bench.d.field, bench.length, CM_no_field);
    bench.expect("send", true, [&](unsigned p) { return reached[p] ? bench.a[p] : bench.d[p]; });
  }
}

void try_scan(Bench& bench, const Combiner& combiner,
              Number (*identity)(Number highest, bool is_signed)) {
  for (const unsigned mode : {CM_none, CM_segment_bit, CM_start_bit}) {
    bench.shuffle(combiner.is_signed);
    const unsigned axis = bench.below(bench.sides.size());
    const bool upward = bench.below(2) == 0;
    const bool inclusive = bench.below(2) == 0;
    const std::vector<Bits> marks =
        bench.set_indices([&] { return mode != CM_none && bench.below(9) == 0; });
    combiner.scan(bench.d.field, bench.a.field, axis, bench.length,
                  upward ? CM_upward : CM_downward, inclusive ? CM_inclusive : CM_exclusive, mode,
                  bench.indices);
    // Each processor looks back to the start of its segment. Lines can be long, so only some do.
    bench.expect_of_some(combiner.name, [&](unsigned p) {
      Number total = identity(bench.highest(), combiner.is_signed);
      bool any = false;
      for (unsigned q = p;; q = bench.neighbour(q, axis, !upward)) {
        const bool counts = bench.context[q] != 0 && (inclusive || q != p);
        if (counts)
          total = std::exchange(any, true) ? combiner.reference(bench.a[q], total) : bench.a[q];
        if (bench.coordinate(q, axis) == (upward ? 0 : bench.sides[axis] - 1)) break;
        if (mode == CM_start_bit && counts && marks[q] != 0) break;
        if (mode == CM_segment_bit && marks[upward ? q : bench.neighbour(q, axis, true)] != 0)
          break;
      }
      return total;
    });
  }
}

#define COMBINER(name, reference, is_signed) \
  Combiner { #name, CM_send_with_##name##_1L, CM_scan_with_##name##_1L, reference, is_signed }

void try_combiners(Bench& bench) {
  const auto zero = [](Number, bool) { return Number{0}; };
  const auto all = [&](std::initializer_list<Combiner> combiners,
                       Number (*identity)(Number, bool)) {
    for (const Combiner& combiner : combiners) {
      try_send(bench, combiner);
      try_scan(bench, combiner, identity);
    }
  };
  all({COMBINER(logior, either, false), COMBINER(logxor, differing, false),
       COMBINER(s_add, sum, true), COMBINER(u_add, sum, false), COMBINER(u_max, greatest, false)},
      zero);
  all({COMBINER(logand, both, false), COMBINER(s_min, least, true), COMBINER(u_min, least, false)},
      [](Number highest, bool) { return highest; });
  all({COMBINER(s_max, greatest, true)}, [](Number highest, bool) { return ~highest; });
  try_scan(
      bench,
      {"copy", nullptr, CM_scan_with_copy_1L, [](Number first, Number) { return first; }, false},
      zero);
}

void try_grid(Bench& bench) {
  for (unsigned axis = 0; axis < bench.sides.size(); ++axis) {
    for (const bool upward : {true, false}) {
      bench.shuffle(false);
      const unsigned direction = upward ? CM_upward : CM_downward;
      CM_get_from_news_1L(bench.d.field, bench.a.field, axis, direction, bench.length);
      bench.expect("get_from_news", false,
                   [&](unsigned p) { return bench.a[bench.neighbour(p, axis, upward)]; });
      CM_send_to_news_1L(bench.d.field, bench.b.field, axis, direction, bench.length);
      bench.expect("send_to_news", true, [&](unsigned p) {
        const unsigned sender = bench.neighbour(p, axis, !upward);
        return bench.context[sender] != 0 ? bench.b[sender] : bench.d[p];
      });
      CM_my_news_coordinate_1L(bench.d.field, axis, bench.length);
      bench.expect("my_news_coordinate", false,
                   [&](unsigned p) { return bench.coordinate(p, axis); });
    }
  }
  bench.length = CM_geometry_send_address_length(CM_vp_set_geometry(CM_current_vp_set));
  CM_my_send_address(bench.d.field);
  bench.expect("my_send_address", false, [](unsigned p) { return p; });
}

void try_random(Bench& bench) {
  CM_set_context();
  const auto is_near = [&](unsigned count, unsigned share) {
    return std::abs(static_cast<int>(count * share - bench.size)) <
           static_cast<int>(bench.size / 5);
  };
  for (const unsigned limit : {0U, 5U}) {
    CM_u_random_1L(bench.indices, 3, limit);
    for (unsigned value = 0; value < 8; ++value) {
      CM_u_eq_constant_1L(bench.indices, value, 3);
      const unsigned count = CM_global_count_test();
      bench.expect_value("random",
                         limit == 0      ? is_near(count, 8)
                         : value < limit ? is_near(count, limit)
                                         : count == 0,
                         1);
    }
  }
}

}  // namespace

int main(int count, char** arguments) {
  std::vector<unsigned> sides;
  for (int i = 2; i < count; ++i) sides.push_back(std::atoi(arguments[i]));
  Bench bench(std::atoi(arguments[1]), sides);
  try_arithmetic(bench);
  try_moves(bench);
  try_comparisons(bench);
  try_flags(bench);
  for (unsigned round = 0; round < 4; ++round) {
    try_front_end(bench);
    try_arrays(bench, round % 2 == 0);
  }
  try_plain_messages(bench);
  try_combiners(bench);
  try_grid(bench);
  try_random(bench);
  std::printf("%u tried\n", bench.tried);
}
