/* Four kinds of integer work, chosen by the argument. Each prints a checksum. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { COUNT = 4096, SIEVE_SIZE = 30000 };

static unsigned values[COUNT];

static unsigned next_random(void) {
  static unsigned state = 1;
  state = state * 1664525U + 1013904223U;
  return state >> 8;
}

/* The hold model of an event list. */
static unsigned heap(void) {
  for (int round = 0; round < 3000000; ++round) {
    const unsigned moved = values[0] + next_random() % 1024;
    int at = 0;
    for (int child = 1; child < COUNT; child = 2 * at + 1) {
      if (child + 1 < COUNT && values[child + 1] < values[child]) ++child;
      if (values[child] >= moved) break;
      values[at] = values[child];
      at = child;
    }
    values[at] = moved;
  }
  return values[0];
}

static int compare(const void* left, const void* right) {
  return (int)(*(const unsigned*)left - *(const unsigned*)right);
}

static unsigned sort(void) {
  unsigned sum = 0;
  for (int round = 0; round < 200; ++round) {
    for (int i = 0; i < COUNT; ++i) values[i] = next_random();
    qsort(values, COUNT, sizeof values[0], compare);
    sum += values[round];
  }
  return sum;
}

static unsigned sieve(void) {
  static char struck[SIEVE_SIZE];
  unsigned primes = 0;
  for (int round = 0; round < 800; ++round) {
    memset(struck, 0, sizeof struck);
    for (int i = 2; i < SIEVE_SIZE; ++i) {
      if (struck[i]) continue;
      ++primes;
      for (int multiple = 2 * i; multiple < SIEVE_SIZE; multiple += i) struck[multiple] = 1;
    }
  }
  return primes;
}

static unsigned checksum(void) {
  unsigned crc = 0;
  for (int i = 0; i < COUNT; ++i) values[i] = next_random();
  for (int round = 0; round < 2000; ++round) {
    for (int i = 0; i < COUNT; ++i) {
      crc ^= values[i];
      for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (0xedb88320U & -(crc & 1));
    }
  }
  return crc;
}

int main(int count, char** arguments) {
  const char* names[] = {"heap", "sort", "sieve", "checksum"};
  unsigned (*kernels[])(void) = {heap, sort, sieve, checksum};
  for (int i = 0; i < 4 && count == 2; ++i) {
    if (strcmp(arguments[1], names[i]) == 0) return printf("%u\n", kernels[i]()) < 0;
  }
  return 2;
}
