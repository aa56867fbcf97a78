/* C/Paris, the CM-2's instruction set as its front end's programs see it.

   Names are CM_<s|u>_<operation>[_constant][_always]_<operands>_<lengths>L. The destination comes
   first, and lengths in bits come last. An operation acts in the processors whose context flag is
   set, unless it is _always. Most of the functions are defined by the lists of macros below. */
#ifndef OLDIRON_CM_PARIS_H
#define OLDIRON_CM_PARIS_H

#include <oldiron.h>
#include <oldiron/paris_calls.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef unsigned CM_field_id_t;
typedef unsigned CM_vp_set_id_t;
typedef unsigned CM_geometry_id_t;
typedef unsigned CM_sendaddr_t;
typedef enum { CM_upward, CM_downward } CM_communication_direction_t;
typedef enum { CM_inclusive, CM_exclusive } CM_scan_inclusion_t;
typedef enum { CM_none, CM_segment_bit, CM_start_bit } CM_segment_mode_t;
/* The format of a front-end array is the size of its elements in bytes. */
enum { CM_8_bit = 1, CM_16_bit = 2, CM_32_bit = 4, CM_64_bit = 8 };
#define CM_no_field 0U

/* Any of the first three starts the machine, with one VP set that is a line of all the physical
   processors, all selected. A cold boot also frees all fields and sets. */
int CM_attach(void);
void CM_cold_boot(void);
void CM_init(void);
void CM_detach(void);
extern unsigned CM_physical_processors_limit;
extern CM_vp_set_id_t CM_current_vp_set;
void CM_set_vp_set(CM_vp_set_id_t set);

/* There are 64 timers. Starting and stopping one waits for the queue to drain. */
void CM_timer_clear(unsigned timer);
void CM_timer_start(unsigned timer);
void CM_timer_stop(unsigned timer);
double CM_timer_read_cm_busy(unsigned timer);
double CM_timer_read_elapsed(unsigned timer);

/* Between a block of the grid, in all its processors, and one of a C array with `rank` sides
   `dimensions`, from `offsets` on. The array's axis i runs along the grid's axis axes[i], from
   starts[i] up to but without ends[i]. */
void CM_u_write_to_news_array_1L(const void* array, const void* offsets, const void* starts,
                                 const void* ends, const void* axes, CM_field_id_t field,
                                 unsigned length, unsigned rank, const void* dimensions,
                                 unsigned format);
void CM_u_read_from_news_array_1L(void* array, const void* offsets, const void* starts,
                                  const void* ends, const void* axes, CM_field_id_t field,
                                  unsigned length, unsigned rank, const void* dimensions,
                                  unsigned format);

#ifdef __cplusplus
}
#endif

/* clang-format off */

#define OLDIRON_PARIS(...) __extension__({                \
    const unsigned oldiron_words[] = {__VA_ARGS__};       \
    unsigned oldiron_value = (unsigned)oldiron_words;     \
    OLDIRON_CALL(OLDIRON_CALL_PARIS, oldiron_value);      \
    oldiron_value; })
#define OLDIRON_OP(operation, variant) \
  ((unsigned)OLDIRON_PARIS_##operation + (unsigned)OLDIRON_PARIS_VARIANT * (0xffU & (unsigned)(variant)))
#define OLDIRON_S ((unsigned)OLDIRON_PARIS_SIGNED)
#define OLDIRON_ALWAYS ((unsigned)OLDIRON_PARIS_ALWAYS)
#define OLDIRON_CONSTANT ((unsigned)OLDIRON_PARIS_CONSTANT)
#define OLDIRON_FIELD CM_field_id_t

/* A function's name, its parameters, and its instruction. */
#define OLDIRON_DOES(name, parameters, ...) \
  static __inline__ void name parameters { (void)OLDIRON_PARIS(__VA_ARGS__); }
#define OLDIRON_GIVES(type, name, parameters, ...) \
  static __inline__ type name parameters { return (type)OLDIRON_PARIS(__VA_ARGS__); }

/* Geometries, sets of virtual processors, and fields. */
OLDIRON_GIVES(CM_geometry_id_t, CM_create_geometry, (const void* dimensions, unsigned rank),
              OLDIRON_OP(GEOMETRY, 0), (unsigned)dimensions, rank)
OLDIRON_GIVES(unsigned, CM_geometry_send_address_length, (CM_geometry_id_t geometry),
              OLDIRON_OP(ADDRESS_LENGTH, 0), geometry)
OLDIRON_GIVES(CM_vp_set_id_t, CM_allocate_vp_set, (CM_geometry_id_t geometry),
              OLDIRON_OP(ALLOCATE_SET, 0), geometry)
OLDIRON_GIVES(CM_geometry_id_t, CM_vp_set_geometry, (CM_vp_set_id_t set), OLDIRON_OP(SET_GEOMETRY, 0), set)
OLDIRON_GIVES(CM_field_id_t, CM_allocate_heap_field, (unsigned length), OLDIRON_OP(ALLOCATE, 0), length, 0)
OLDIRON_GIVES(CM_field_id_t, CM_allocate_stack_field, (unsigned length), OLDIRON_OP(ALLOCATE, 0), length, 1)
OLDIRON_DOES(CM_deallocate_heap_field, (OLDIRON_FIELD field), OLDIRON_OP(FREE, 0), field, 0)
OLDIRON_DOES(CM_deallocate_stack_through, (OLDIRON_FIELD field), OLDIRON_OP(FREE, 0), field, 1)
OLDIRON_GIVES(CM_field_id_t, CM_add_offset_to_field_id, (OLDIRON_FIELD field, int bits),
              OLDIRON_OP(OFFSET, 0), field, (unsigned)bits)
OLDIRON_GIVES(unsigned, CM_available_memory, (void), OLDIRON_OP(FREE_BITS, 0))

/* The flags. Operations on the context flag act in all processors. */
#define OLDIRON_FLAG_FROM(name, parameters, flag, everywhere, other, bit, table) \
  OLDIRON_DOES(name, parameters, OLDIRON_OP(SET_FLAG, table) + (everywhere), flag, other, bit)
#define OLDIRON_FLAG(name, flag, everywhere)                                                                    \
  OLDIRON_FLAG_FROM(CM_set_##name, (void), flag, everywhere, flag, 0, 0xff)                                     \
  OLDIRON_FLAG_FROM(CM_clear_##name, (void), flag, everywhere, flag, 0, 0)                                      \
  OLDIRON_FLAG_FROM(CM_invert_##name, (void), flag, everywhere, flag, 0, ~OLDIRON_PARIS_FLAG)                   \
  OLDIRON_FLAG_FROM(CM_load_##name, (OLDIRON_FIELD bit), flag, everywhere, flag, bit, OLDIRON_PARIS_A)          \
  OLDIRON_FLAG_FROM(CM_logand_##name, (OLDIRON_FIELD bit), flag, 0U, flag, bit,                                 \
                    OLDIRON_PARIS_FLAG & OLDIRON_PARIS_A)                                                       \
  OLDIRON_FLAG_FROM(CM_logior_##name, (OLDIRON_FIELD bit), flag, everywhere, flag, bit,                         \
                    OLDIRON_PARIS_FLAG | OLDIRON_PARIS_A)                                                       \
  OLDIRON_DOES(CM_store_##name, (OLDIRON_FIELD bit), OLDIRON_OP(STORE_FLAG, 0) + (everywhere), bit, flag)       \
  OLDIRON_GIVES(unsigned, CM_global_logior_##name, (void), OLDIRON_OP(GLOBAL_FLAG, 0), flag)                    \
  OLDIRON_GIVES(unsigned, CM_global_count_##name, (void), OLDIRON_OP(GLOBAL_FLAG, 1), flag)
OLDIRON_FLAG(context, OLDIRON_PARIS_CONTEXT, OLDIRON_ALWAYS)
OLDIRON_FLAG(test, OLDIRON_PARIS_TEST, 0U)
OLDIRON_FLAG_FROM(CM_logand_context_with_test, (void), OLDIRON_PARIS_CONTEXT, 0U, OLDIRON_PARIS_TEST, 0,
                  OLDIRON_PARIS_FLAG)

/* Moves. A number that is made longer is extended, and one that is made shorter is cut. */
#define OLDIRON_MOVES(s, type, always, how)                                                                     \
  OLDIRON_DOES(CM_##s##_move##always##_1L, (OLDIRON_FIELD to, OLDIRON_FIELD from, unsigned length),             \
               OLDIRON_OP(MOVE, 0) + (how), to, from, length, length)                                           \
  OLDIRON_DOES(CM_##s##_move##always##_2L,                                                                      \
               (OLDIRON_FIELD to, OLDIRON_FIELD from, unsigned length, unsigned from_length),                   \
               OLDIRON_OP(MOVE, 0) + (how), to, from, length, from_length)                                      \
  OLDIRON_DOES(CM_##s##_move_constant##always##_1L, (OLDIRON_FIELD to, type value, unsigned length),            \
               OLDIRON_OP(MOVE, 0) + OLDIRON_CONSTANT + (how), to, (unsigned)value, length, length)             \
  OLDIRON_DOES(CM_##s##_move_zero##always##_1L, (OLDIRON_FIELD to, unsigned length),                            \
               OLDIRON_OP(MOVE, 0) + OLDIRON_CONSTANT + (how), to, 0, length, length)
OLDIRON_MOVES(s, int, , OLDIRON_S)
OLDIRON_MOVES(u, unsigned, , 0U)
OLDIRON_MOVES(s, int, _always, OLDIRON_S + OLDIRON_ALWAYS)
OLDIRON_MOVES(u, unsigned, _always, OLDIRON_ALWAYS)

/* Logic and arithmetic: to = a OP b, or with two operands to = to OP b. Results wrap round. */
#define OLDIRON_BINARY(name, always, type, operation)                                                           \
  OLDIRON_DOES(name##always##_3_1L, (OLDIRON_FIELD to, OLDIRON_FIELD a, OLDIRON_FIELD b, unsigned length),      \
               operation, to, a, b, length)                                                                     \
  OLDIRON_DOES(name##always##_2_1L, (OLDIRON_FIELD to, OLDIRON_FIELD b, unsigned length),                       \
               operation, to, to, b, length)                                                                    \
  OLDIRON_DOES(name##_constant##always##_3_1L, (OLDIRON_FIELD to, OLDIRON_FIELD a, type b, unsigned length),    \
               (operation) + OLDIRON_CONSTANT, to, a, (unsigned)b, length)                                      \
  OLDIRON_DOES(name##_constant##always##_2_1L, (OLDIRON_FIELD to, type b, unsigned length),                     \
               (operation) + OLDIRON_CONSTANT, to, to, (unsigned)b, length)
#define OLDIRON_LOGIC(name, table)                                \
  OLDIRON_BINARY(CM_##name, , unsigned, OLDIRON_OP(LOGIC, table)) \
  OLDIRON_BINARY(CM_##name, _always, unsigned, OLDIRON_OP(LOGIC, table) + OLDIRON_ALWAYS)
OLDIRON_LOGIC(logand, OLDIRON_PARIS_A & OLDIRON_PARIS_B)
OLDIRON_LOGIC(logior, OLDIRON_PARIS_A | OLDIRON_PARIS_B)
OLDIRON_LOGIC(logxor, OLDIRON_PARIS_A ^ OLDIRON_PARIS_B)
OLDIRON_LOGIC(logandc2, OLDIRON_PARIS_A & ~OLDIRON_PARIS_B)
OLDIRON_DOES(CM_lognot_2_1L, (OLDIRON_FIELD to, OLDIRON_FIELD from, unsigned length),
             OLDIRON_OP(LOGIC, ~OLDIRON_PARIS_A) + OLDIRON_CONSTANT, to, from, 0, length)
OLDIRON_DOES(CM_lognot_1_1L, (OLDIRON_FIELD field, unsigned length),
             OLDIRON_OP(LOGIC, ~OLDIRON_PARIS_A) + OLDIRON_CONSTANT, field, field, 0, length)
#define OLDIRON_ARITHMETIC(name, operation)                    \
  OLDIRON_BINARY(CM_s_##name, , int, (operation) + OLDIRON_S)  \
  OLDIRON_BINARY(CM_u_##name, , unsigned, operation)
OLDIRON_ARITHMETIC(add, OLDIRON_OP(ADD, 0))
OLDIRON_ARITHMETIC(subtract, OLDIRON_OP(SUBTRACT, 0))
OLDIRON_ARITHMETIC(multiply, OLDIRON_OP(MULTIPLY, 0))
OLDIRON_ARITHMETIC(mod, OLDIRON_OP(MOD, 0)) /* with the sign of b */
OLDIRON_ARITHMETIC(min, OLDIRON_OP(CHOOSE, OLDIRON_PARIS_LT))
OLDIRON_ARITHMETIC(max, OLDIRON_OP(CHOOSE, OLDIRON_PARIS_GT))
/* Below the limit, or any number of that length if the limit is 0. */
OLDIRON_DOES(CM_u_random_1L, (OLDIRON_FIELD to, unsigned length, unsigned limit),
             OLDIRON_OP(RANDOM, 0), to, length, limit)

/* Comparisons set the test flag. */
#define OLDIRON_COMPARE(name, type, operation)                                                        \
  OLDIRON_DOES(name##_1L, (OLDIRON_FIELD a, OLDIRON_FIELD b, unsigned length), operation, a, b, length) \
  OLDIRON_DOES(name##_constant_1L, (OLDIRON_FIELD a, type b, unsigned length),                        \
               (operation) + OLDIRON_CONSTANT, a, (unsigned)b, length)                                \
  OLDIRON_DOES(name##_zero_1L, (OLDIRON_FIELD a, unsigned length), (operation) + OLDIRON_CONSTANT, a, 0, length)
#define OLDIRON_RELATION(name, relation)                                        \
  OLDIRON_COMPARE(CM_s_##name, int, OLDIRON_OP(COMPARE, relation) + OLDIRON_S)  \
  OLDIRON_COMPARE(CM_u_##name, unsigned, OLDIRON_OP(COMPARE, relation))
OLDIRON_RELATION(eq, OLDIRON_PARIS_EQ)
OLDIRON_RELATION(ne, OLDIRON_PARIS_NE)
OLDIRON_RELATION(lt, OLDIRON_PARIS_LT)
OLDIRON_RELATION(le, OLDIRON_PARIS_LE)
OLDIRON_RELATION(gt, OLDIRON_PARIS_GT)
OLDIRON_RELATION(ge, OLDIRON_PARIS_GE)

/* Arrays of `limit` elements in each processor. For the fast forms, an element takes the value's
   length rounded up to a multiple of 32. */
#define OLDIRON_INDEXING(name, stores)                                                                          \
  OLDIRON_DOES(CM_##name##32_2L, (OLDIRON_FIELD value, OLDIRON_FIELD array, OLDIRON_FIELD index,                \
                                  unsigned length, unsigned index_length, unsigned limit),                      \
               OLDIRON_OP(WORD_ARRAY, stores), value, array, index, length, index_length, limit)                \
  OLDIRON_DOES(CM_##name##_2L, (OLDIRON_FIELD value, OLDIRON_FIELD array, OLDIRON_FIELD index, unsigned length, \
                                unsigned index_length, unsigned limit, unsigned element_length),                \
               OLDIRON_OP(BIT_ARRAY, stores), value, array, index, length, index_length, limit, element_length)
OLDIRON_INDEXING(aref, 0)
OLDIRON_INDEXING(aset, 1)

/* The router and scans. A send combines its messages with what the receiver has, selected or not.
   Unless `notify` is CM_no_field, it becomes 1 where a message came and 0 everywhere else. */
OLDIRON_DOES(CM_my_send_address, (OLDIRON_FIELD to), OLDIRON_OP(ADDRESS, 0), to)
OLDIRON_DOES(CM_get_1L, (OLDIRON_FIELD to, OLDIRON_FIELD address, OLDIRON_FIELD from, unsigned length),
             OLDIRON_OP(GET, 0), to, address, from, length)
#define OLDIRON_SEND(name, combiner, how)                                                                       \
  OLDIRON_DOES(name, (OLDIRON_FIELD to, OLDIRON_FIELD address, OLDIRON_FIELD from, unsigned length,             \
                      OLDIRON_FIELD notify),                                                                    \
               OLDIRON_OP(SEND, combiner) + (how), to, address, from, length, notify)
#define OLDIRON_SCAN(name, combiner, how)                                                                       \
  OLDIRON_DOES(name, (OLDIRON_FIELD to, OLDIRON_FIELD from, unsigned axis, unsigned length, unsigned direction, \
                      unsigned inclusion, unsigned segment_mode, OLDIRON_FIELD segment_bit),                    \
               OLDIRON_OP(SCAN, combiner) + (how), to, from, axis, length, direction, inclusion, segment_mode,  \
               segment_bit)
#define OLDIRON_COMBINER(name, combiner, how)            \
  OLDIRON_SEND(CM_send_with_##name##_1L, combiner, how)  \
  OLDIRON_SCAN(CM_scan_with_##name##_1L, combiner, how)
OLDIRON_SEND(CM_send_1L, OLDIRON_PARIS_WITH_LAST, 0U)
OLDIRON_SEND(CM_send_with_overwrite_1L, OLDIRON_PARIS_WITH_LAST, 0U)
OLDIRON_SCAN(CM_scan_with_copy_1L, OLDIRON_PARIS_WITH_FIRST, 0U)
OLDIRON_COMBINER(logior, OLDIRON_PARIS_WITH_OR, 0U)
OLDIRON_COMBINER(logand, OLDIRON_PARIS_WITH_AND, 0U)
OLDIRON_COMBINER(logxor, OLDIRON_PARIS_WITH_XOR, 0U)
OLDIRON_COMBINER(s_add, OLDIRON_PARIS_WITH_ADD, OLDIRON_S)
OLDIRON_COMBINER(u_add, OLDIRON_PARIS_WITH_ADD, 0U)
OLDIRON_COMBINER(s_min, OLDIRON_PARIS_WITH_MIN, OLDIRON_S)
OLDIRON_COMBINER(u_min, OLDIRON_PARIS_WITH_MIN, 0U)
OLDIRON_COMBINER(s_max, OLDIRON_PARIS_WITH_MAX, OLDIRON_S)
OLDIRON_COMBINER(u_max, OLDIRON_PARIS_WITH_MAX, 0U)

/* NEWS. Upward is the neighbour with the next higher coordinate, and the grid wraps round. */
OLDIRON_DOES(CM_my_news_coordinate_1L, (OLDIRON_FIELD to, unsigned axis, unsigned length),
             OLDIRON_OP(COORDINATE, 0), to, axis, length)
OLDIRON_DOES(CM_get_from_news_1L,
             (OLDIRON_FIELD to, OLDIRON_FIELD from, unsigned axis, unsigned direction, unsigned length),
             OLDIRON_OP(NEWS, 0), to, from, axis, length, direction)
OLDIRON_DOES(CM_send_to_news_1L,
             (OLDIRON_FIELD to, OLDIRON_FIELD from, unsigned axis, unsigned direction, unsigned length),
             OLDIRON_OP(NEWS, 1), to, from, axis, length, direction)

/* To and from the front end, for up to 32 bits. */
#define OLDIRON_FRONT_END(s, type, how)                                                                         \
  OLDIRON_GIVES(type, CM_global_##s##_min_1L, (OLDIRON_FIELD field, unsigned length),                           \
                OLDIRON_OP(GLOBAL_EXTREME, 1) + (how), field, length)                                           \
  OLDIRON_GIVES(type, CM_global_##s##_max_1L, (OLDIRON_FIELD field, unsigned length),                           \
                OLDIRON_OP(GLOBAL_EXTREME, 0) + (how), field, length)                                           \
  OLDIRON_GIVES(type, CM_global_##s##_add_1L, (OLDIRON_FIELD field, unsigned length),                           \
                OLDIRON_OP(GLOBAL_SUM, 0) + (how), field, length)                                               \
  OLDIRON_GIVES(type, CM_##s##_read_from_processor_1L,                                                          \
                (CM_sendaddr_t address, OLDIRON_FIELD field, unsigned length),                                  \
                OLDIRON_OP(READ, 0) + (how), address, field, length)                                            \
  OLDIRON_DOES(CM_##s##_write_to_processor_1L,                                                                  \
               (CM_sendaddr_t address, OLDIRON_FIELD field, type value, unsigned length),                       \
               OLDIRON_OP(WRITE, 0) + (how), address, field, length, (unsigned)value)
OLDIRON_FRONT_END(s, int, OLDIRON_S)
OLDIRON_FRONT_END(u, unsigned, 0U)
OLDIRON_GIVES(unsigned, CM_global_logior_1L, (OLDIRON_FIELD field, unsigned length),
              OLDIRON_OP(GLOBAL_OR, 0), field, length)

/* Not Paris, but a logic analyser that takes none of the array's time. For each selected processor,
   a simulator's output gets two words: the send address, and up to 32 bits of the field. */
OLDIRON_DOES(oldiron_probe, (OLDIRON_FIELD field, unsigned length), OLDIRON_OP(PROBE, 0), field, length)

/* clang-format on */

#endif
