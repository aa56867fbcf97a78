/* What the labs' programs have in common. */
#ifndef OLDIRON_LAB_H
#define OLDIRON_LAB_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The place of the first argument among `names`, which end with NULL. */
static inline int choice(int argc, char** argv, const char* const* names) {
  for (int i = 0; argc > 1 && names[i] != NULL; ++i) {
    if (strcmp(argv[1], names[i]) == 0) return i;
  }
  fputs("after --, give one of:", stderr);
  for (int i = 0; names[i] != NULL; ++i) fprintf(stderr, " %s", names[i]);
  fputs("\n", stderr);
  exit(2);
}

/* The second argument, if there is one. */
static inline long number(int argc, char** argv, long otherwise, long least, long most) {
  if (argc < 3) return otherwise;
  char* end = NULL;
  const long value = strtol(argv[2], &end, 10);
  if (end != argv[2] && *end == '\0' && value >= least && value <= most) return value;
  fprintf(stderr, "'%s' is not a whole number from %ld to %ld\n", argv[2], least, most);
  exit(2);
}

static inline void require(int holds, const char* complaint) {
  if (holds) return;
  fprintf(stderr, "%s\n", complaint);
  exit(2);
}

/* For main to return. */
static inline int verdict(int correct) {
  puts(correct ? "correct" : "WRONG");
  return !correct;
}

#endif
