/* The instructions that the front end gives the CM-2's sequencer. The host reads this file too. */
#ifndef OLDIRON_PARIS_CALLS_H
#define OLDIRON_PARIS_CALLS_H

/* An instruction is a word with one of these, and then the words that its comment names. */
enum oldiron_paris_operation {
  /* The front end's own book-keeping. */
  OLDIRON_PARIS_BOOT, /* whether it is cold */
  OLDIRON_PARIS_DETACH,
  OLDIRON_PARIS_GEOMETRY,       /* sides, rank */
  OLDIRON_PARIS_ADDRESS_LENGTH, /* geometry */
  OLDIRON_PARIS_ALLOCATE_SET,   /* geometry */
  OLDIRON_PARIS_SET_GEOMETRY,   /* set */
  OLDIRON_PARIS_ALLOCATE,       /* length, whether on the stack */
  OLDIRON_PARIS_FREE,           /* field, whether on the stack */
  OLDIRON_PARIS_OFFSET,         /* field, bits */
  OLDIRON_PARIS_FREE_BITS,
  OLDIRON_PARIS_CLOCKS, /* where to put two doubles: the seconds busy, and in all */
  OLDIRON_PARIS_PROBE,  /* field, length */

  /* Queued. */
  OLDIRON_PARIS_CHOOSE_SET, /* set */
  OLDIRON_PARIS_SET_FLAG, /* flag, the other flag, field, truth table of the field and that flag */
  OLDIRON_PARIS_STORE_FLAG, /* field, flag */
  OLDIRON_PARIS_MOVE,       /* to, from, length, from's length */
  OLDIRON_PARIS_LOGIC,      /* to, a, b, length; the variant is a truth table */
  OLDIRON_PARIS_ADD,        /* to, a, b, length */
  OLDIRON_PARIS_SUBTRACT,
  OLDIRON_PARIS_MULTIPLY,
  OLDIRON_PARIS_MOD,
  OLDIRON_PARIS_CHOOSE,     /* the same; the variant is the relation in which a is chosen */
  OLDIRON_PARIS_COMPARE,    /* a, b, length; the variant is a relation */
  OLDIRON_PARIS_RANDOM,     /* to, length, limit */
  OLDIRON_PARIS_ADDRESS,    /* to */
  OLDIRON_PARIS_COORDINATE, /* to, axis, length */
  OLDIRON_PARIS_WORD_ARRAY, /* value, array, index, length, index's length, limit */
  OLDIRON_PARIS_BIT_ARRAY,  /* the same, and an element's length; the variant is 1 to store */
  OLDIRON_PARIS_SEND,       /* to, address, from, length, notify; the variant is a combiner */
  OLDIRON_PARIS_GET,        /* to, address, from, length */
  OLDIRON_PARIS_NEWS,       /* to, from, axis, length, direction; the variant is 1 to send */
  OLDIRON_PARIS_SCAN,       /* the same, inclusion, segments, marks; the variant is a combiner */
  OLDIRON_PARIS_WRITE,      /* address, field, length, value */

  /* The front end waits for these. */
  OLDIRON_PARIS_READ,           /* address, field, length */
  OLDIRON_PARIS_GLOBAL_EXTREME, /* field, length; the variant is 1 for the least */
  OLDIRON_PARIS_GLOBAL_OR,      /* field, length */
  OLDIRON_PARIS_GLOBAL_SUM,     /* field, length */
  OLDIRON_PARIS_GLOBAL_FLAG,    /* flag; the variant is 1 to count */
  OLDIRON_PARIS_BLOCK, /* field, length, an oldiron_paris_block; the variant is 1 to write */
  OLDIRON_PARIS_OPERATIONS
};

enum {
  OLDIRON_PARIS_LONGEST = 9, /* words */

  /* Added to the operation. */
  OLDIRON_PARIS_SIGNED = 0x100,
  OLDIRON_PARIS_ALWAYS = 0x200,
  OLDIRON_PARIS_CONSTANT = 0x400, /* in place of the last field that is read */
  OLDIRON_PARIS_VARIANT = 0x10000 /* times the variant */
};

enum { OLDIRON_PARIS_CONTEXT, OLDIRON_PARIS_TEST };

/* Truth tables are expressions in these. */
enum { OLDIRON_PARIS_A = 0xaa, OLDIRON_PARIS_B = 0xcc, OLDIRON_PARIS_FLAG = 0xf0 };

enum {
  OLDIRON_PARIS_EQ,
  OLDIRON_PARIS_NE,
  OLDIRON_PARIS_LT,
  OLDIRON_PARIS_LE,
  OLDIRON_PARIS_GT,
  OLDIRON_PARIS_GE
};

enum {
  OLDIRON_PARIS_WITH_LAST,
  OLDIRON_PARIS_WITH_FIRST,
  OLDIRON_PARIS_WITH_OR,
  OLDIRON_PARIS_WITH_AND,
  OLDIRON_PARIS_WITH_XOR,
  OLDIRON_PARIS_WITH_ADD,
  OLDIRON_PARIS_WITH_MIN,
  OLDIRON_PARIS_WITH_MAX
};

/* The addresses of the arguments of CM_u_write_to_news_array_1L, and two numbers. */
struct oldiron_paris_block {
  unsigned array, offsets, starts, ends, axes, dimensions;
  unsigned rank, element_bytes;
};

#endif
